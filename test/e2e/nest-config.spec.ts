import { join } from 'node:path';
import { ConfigModule, ConfigService, registerAs } from '@nestjs/config';
import { Test } from '@nestjs/testing';
import { AutoConfigModule, ConditionalOnProperty, ConfigurationProperties, Environment } from 'nestjs-autoconfig';
import { appModule, boot, closeLater, configuration, moduleOf, start, statuses, user } from '../support/application.js';
import { installed, project } from '../support/packages.js';
import { withVariables } from '../support/process.js';

@ConfigurationProperties('mail')
class MailProperties {
  host = 'none';
  port = 25;
}

const include = [configuration('Mail', { properties: [MailProperties] }, ConditionalOnProperty('mail.host'))];
const YAML = 'shop:\n  name: Corner\n  tags: [a, b]\n  pool: { maxSize: 1 }\nmail.port: 26\nzone: file\n';
const rooted = (files = {}) =>
  project(['@nestjs/config'], { ...installed('@nestjs/config'), 'application.yml': YAML, ...files });
const feature = () => moduleOf('Feature', { providers: [user('SERVICE', ConfigService)] });

describe('with no ConfigModule', () => {
  it('ConfigService is injectable everywhere and reads our values', async () => {
    const root = rooted({ '.env': 'FROM_DOTENV=1' });
    const variables = { SHOP_POOL_MAX_SIZE: '9', ZONE: 'variable', DATABASE_URL: 'url' };
    await withVariables(variables, async () => {
      const config = (await boot({ root, properties: { zone: 'option' } }, { imports: [feature()] })).get('SERVICE');
      expect(config).toBeInstanceOf(ConfigService);
      expect(config.get('shop')).toEqual({ name: 'Corner', tags: ['a', 'b'], pool: { maxSize: '9' } });
      expect(
        ['shop.pool.max-size', 'FROM_DOTENV', 'ZONE', 'DATABASE_URL'].map((key) => config.getOrThrow(key)),
      ).toEqual(['9', '1', 'option', 'url']);
      expect(config.get('DATABASE', 'fallback')).toBe('fallback');
      expect(() => config.getOrThrow('absent')).toThrow('does not exist');
      expect(process.env.FROM_DOTENV).toBeUndefined();
    });
  });

  it('there is no ConfigService unless the package is a dependency', async () => {
    await expect(boot({ root: project([]) }, { imports: [feature()] })).rejects.toThrow(/can't resolve/);
  });
});

describe("with the application's own ConfigModule", () => {
  it.each(['before', 'after', 'nested'])(
    'imported %s, its files and factories reach conditions and binding',
    (position) =>
      withVariables({}, async () => {
        const root = rooted({ '.env': 'MAIL_PORT=1', 'own.env': 'MAIL_HOST=from-file' });
        let calls = 0;
        const mail = registerAs('mail', async () => ({ host: 'hidden by the variable', port: 100 + ++calls }));
        const [theirs, ours] = [
          ConfigModule.forRoot({ envFilePath: join(root, 'own.env'), load: [mail] }),
          AutoConfigModule.forRoot({ root, include }),
        ];
        const imports = {
          before: [theirs, ours],
          after: [ours, theirs],
          nested: [ours, moduleOf('Core', { imports: [theirs] })],
        }[position];
        const app = await start(moduleOf('AppModule', { imports }));
        expect(statuses(app)).toEqual({ Mail: 'applied' });
        expect(app.get(MailProperties)).toEqual({ host: 'from-file', port: 101 });
        expect(app.get(Environment).origin('mail.port')).toBe("registerAs('mail')");
        expect([calls, app.get(mail.KEY).port, app.get(ConfigService).get('mail.port')]).toEqual([1, 101, 101]);
      }),
  );

  it('all that it returned is unchanged, and what it lacks comes from us', async () => {
    const own = { shop: { name: 'Own', open: true, hook: () => 1, raw: '${x}' } };
    const imports = [
      ConfigModule.forRoot({ ignoreEnvFile: true, isGlobal: true, load: [() => ({ shop: { gone: 1 } }), () => own] }),
      feature(),
    ];
    const app = await boot({ root: rooted(), properties: { 'shop.name': 'Option' } }, { imports });
    const config = app.get('SERVICE');
    expect(config.get('shop')).toBe(own.shop);
    expect(['shop.name', 'shop.open', 'shop.tags', 'mail.port'].map((key) => config.get(key, 'fallback'))).toEqual([
      'Own',
      true,
      ['a', 'b'],
      '26',
    ]);
    expect(['shop.open', 'shop.raw', 'shop.gone'].map((key) => app.get(Environment).get(key))).toEqual([
      'true',
      '${x}',
      undefined,
    ]);
  });

  it('a key of one word finds a variable only where it overrides a property', () =>
    withVariables({ LANG: 'C', HOME_DIR: '/', ZONE: 'variable', MAIL_HOST: 'relay' }, async () => {
      const imports = [ConfigModule.forRoot({ ignoreEnvFile: true })];
      const root = rooted({ 'secrets/db_password': 'p' });
      const properties = { 'nest.config.import': 'configtree:./secrets/' };
      const config = (await boot({ root, properties }, { imports })).get(ConfigService);
      expect(config.get('db_password')).toBe('p');
      expect(['lang', 'home', 'LANG', 'zone', 'mail.host'].map((key) => config.get(key, 'fallback'))).toEqual([
        'fallback',
        'fallback',
        'C',
        'variable',
        'relay',
      ]);
    }));

  it('forFeature() counts too, and leaves .env to us', async () => {
    const mail = registerAs('mail', () => ({ host: 'feature' }));
    const imports = [moduleOf('Deep', { imports: [ConfigModule.forFeature(mail)] })];
    const app = await boot({ root: rooted({ '.env': 'MAIL_PORT=1' }), include }, { imports });
    expect(app.get(MailProperties)).toEqual({ host: 'feature', port: 1 });
  });

  it('two applications do not share values', async () => {
    const config = ConfigModule.forRoot({ ignoreEnvFile: true });
    const apps = await Promise.all(
      ['a', 'b'].map((name) => boot({ properties: { 'shop.name': name } }, { imports: [config] })),
    );
    expect(apps.map((app) => app.get(ConfigService).get('shop.name'))).toEqual(['a', 'b']);
  });

  it("a factory's error stops the start-up, unless a test overrides that factory", async () => {
    const broken = registerAs('broken', () => Promise.reject(new Error('no vault')));
    const root = appModule({}, { imports: [ConfigModule.forRoot({ ignoreEnvFile: true, load: [broken] })] });
    await expect(start(root)).rejects.toThrow('no vault');
    const app = closeLater(
      await Test.createTestingModule({ imports: [root] })
        .overrideProvider(broken.KEY)
        .useValue({ a: 1 })
        .compile(),
    );
    expect(app.get(broken.KEY)).toEqual({ a: 1 });
  });
});
