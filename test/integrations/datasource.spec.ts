import { join } from 'node:path';
import { getDataSourceToken, getRepositoryToken, TypeOrmModule } from '@nestjs/typeorm';
import { contribute } from 'nestjs-autoconfig';
import { DATASOURCE_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/datasource';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { moduleOf, reported } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { folder } from '../support/folder.js';
import { bootWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';

const logs = captureLogs();

@Entity()
class Note {
  @PrimaryGeneratedColumn() id: number;
  @Column() text: string;
}

const NEEDS = ['@nestjs/typeorm', 'sql.js'];
const notes = (name?) => moduleOf('Notes', { imports: [TypeOrmModule.forFeature([Note], name)] });
const start = (datasource: unknown = {}, more = {}, metadata: any = { imports: [notes()] }) =>
  bootWith(NEEDS, { nest: { datasource }, ...more }, metadata);
const repository = (app, name?) => app.get(getRepositoryToken(Note, name));

describe('with no URL', () => {
  it('is a database in memory with its schema, one for each application', async () => {
    const [one, two] = [await start(), await start()];
    await repository(one).save({ text: 'hello' });
    expect([await repository(one).find(), await repository(two).find()]).toEqual([[{ id: 1, text: 'hello' }], []]);
  });

  it.each([{ 'nest.profiles.active': 'production' }, { NODE_ENV: 'production', 'nest.profiles.active': 'eu' }])(
    'is refused with %j',
    async (more) => {
      expect((await failureOf(start({}, more))).message).toMatch(
        /nest.datasource.url is not set.*refused in production/,
      );
    },
  );

  it.each([['sqlite:./shop.db'], [{ type: 'mysql', database: 'shop' }]])(
    'is refused where %j names another',
    async (settings) => {
      expect((await failureOf(start(settings))).message).toMatch(
        /would be in memory.*set nest.datasource.url instead/s,
      );
    },
  );

  it('warns when there is no migration to run', async () => {
    await start({ migrations: { run: true, locations: 'migratons/*.js' } });
    expect(logs.warn).toEqual([expect.stringContaining('nest.datasource.migrations.locations matches no migration')]);
  });

  it('leaves alone an application that has no use for it', async () => {
    const named = { imports: [TypeOrmModule.forRoot({ type: 'sqljs', name: 'own' })] };
    for (const app of [await start({}, { 'nest.profiles.active': 'production' }, {}), await start({}, {}, named)]) {
      expect(reported(app, 'DataSourceAutoConfiguration').status).toBe('skipped');
    }
  });
});

describe('with a URL', () => {
  it('never creates the schema unless asked, and keeps data in the file', async () => {
    const url = `sqlite:${join(folder(), 'shop.db')}`;
    await expect(repository(await start({ url })).find()).rejects.toThrow('no such table');
    await repository(await start({ url, synchronize: true })).save({ text: 'kept' });
    expect(await repository(await start({ url })).count()).toBe(1);
  });

  it('names the driver that is missing', async () => {
    expect((await failureOf(start({ url: 'postgres://db/shop' }))).fix).toBe('install pg');
  });
});

it('has named data sources, each of which backs off by itself and reaches the customizers', async () => {
  const seen = [];
  const metadata = {
    imports: [notes('archive'), TypeOrmModule.forRoot({ type: 'sqljs', name: 'own' })],
    providers: [
      contribute(DATASOURCE_CUSTOMIZERS, {
        useValue: (options, name) => (seen.push(name), { ...options, entityPrefix: 'old_' }),
      }),
    ],
  };
  const app = await start(
    { named: { archive: { url: 'sqlite::memory:' }, own: { url: 'postgres://never/used' } } },
    {},
    metadata,
  );
  await repository(app, 'archive').save({ text: 'a' });
  expect(await app.get(getDataSourceToken('archive')).query('SELECT text FROM old_note')).toEqual([{ text: 'a' }]);
  expect(seen).toEqual(['archive']);
  expect(() => app.get(DataSource)).toThrow();
});
