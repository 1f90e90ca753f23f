import { Controller, Get, Injectable, UseGuards } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { IsString } from 'class-validator';
import { ConditionalOnWebApplication, ConfigurationProperties } from 'nestjs-autoconfig';
import request from 'supertest';
import { appModule, closeLater, configuration, moduleOf, statuses, user, value } from '../support/application.js';
import { installed, project } from '../support/packages.js';

let built: string[];
beforeEach(() => (built = []));

@Injectable()
class Mailer {
  constructor() {
    built.push(this.constructor.name);
  }
}
class OwnMailer extends Mailer {}
class FakeMailer extends Mailer {}

const mail = configuration('Mail', { providers: [Mailer, user('NEWSLETTER', Mailer)] });
const testing = (...parts: Parameters<typeof appModule>) =>
  Test.createTestingModule({ imports: [appModule(...parts)] });
const compile = async (builder) => closeLater(await builder.compile());

describe('overrideProvider', () => {
  it.each([
    ['a default', []],
    ["the user's replacement", [{ provide: Mailer, useClass: OwnMailer }]],
  ])('replaces %s with one instance', async (_, providers) => {
    const app = await compile(
      testing({ include: [mail] }, { providers })
        .overrideProvider(Mailer)
        .useClass(FakeMailer),
    );
    expect(built).toEqual(['FakeMailer']);
    expect(app.get('NEWSLETTER')).toBe(app.get(Mailer));
  });

  it('replaces a properties class, whose problems then do not matter', async () => {
    @ConfigurationProperties('mail')
    class MailProperties {
      @IsString() host: string;
    }
    const builder = () => testing({ include: [configuration('Mail', { properties: [MailProperties] })] });
    await expect(builder().compile()).rejects.toThrow('mail.host is required');
    expect(
      (await compile(builder().overrideProvider(MailProperties).useValue({ host: 'h' }))).get(MailProperties),
    ).toEqual({ host: 'h' });
  });
});

describe('a guard of a starter', () => {
  @Injectable()
  class Wall {
    canActivate() {
      return false;
    }
  }
  @Controller('local')
  @UseGuards(Wall)
  class Local {
    @Get() get() {}
  }
  @Controller('global')
  class Open {
    @Get() get() {}
  }
  const pass = { canActivate: () => true };
  const global = { controllers: [Open], providers: [{ provide: APP_GUARD, useClass: Wall }] };

  it.each([
    ['/global', 403, global, (builder) => builder],
    ['/global', 200, global, (builder) => builder.overrideProvider(Wall).useValue(pass)],
    ['/global', 200, global, (builder) => builder.overrideGuard(Wall).useValue(pass)],
    ['/local', 403, { controllers: [Local] }, (builder) => builder],
    ['/local', 200, { controllers: [Local] }, (builder) => builder.overrideGuard(Wall).useValue(pass)],
  ])('at %s answers %i (case %#)', async (path, status, options, override) => {
    const module = await override(
      testing({ include: [configuration('Web', options, ConditionalOnWebApplication())] }),
    ).compile();
    const app = await closeLater(module.createNestApplication()).listen(0, '127.0.0.1');
    expect((await request(app).get(path)).status).toBe(status);
  });
});

describe('overrideModule', () => {
  const fake = moduleOf('Fake', { providers: [value(Mailer, 'fake')], exports: [Mailer] });

  it('replaces a module that a configuration imports', async () => {
    const real = moduleOf('Real', { providers: [Mailer], exports: [Mailer] });
    const builder = testing(
      { include: [configuration('Mail', { imports: [real] })] },
      { providers: [user('USER', Mailer)] },
    );
    expect((await compile(builder.overrideModule(real).useModule(fake))).get('USER')).toBe('fake');
    expect(built).toEqual([]);
  });

  it('replaces a configuration', async () => {
    const builder = testing({ include: [mail] }, { providers: [user('USER', Mailer)] });
    expect((await compile(builder.overrideModule(mail).useModule(fake))).get('USER')).toBe('fake');
    expect(built).toEqual([]);
  });

  it('changes what is application-level', async () => {
    const plain = moduleOf('Plain', {});
    const app = await compile(
      testing({ include: [mail] }, { imports: [plain] })
        .overrideModule(plain)
        .useModule(fake),
    );
    expect(app.get('NEWSLETTER')).toBe('fake');
  });
});

it('useMocker fills what a default lacks, and leaves the defaults alone', async () => {
  const needy = configuration('Needy', { providers: [user('NEEDY', 'ABSENT')] });
  const app = await compile(
    testing({ include: [mail, needy] }, { providers: [user('USER', Mailer)] }).useMocker(() => ({ mocked: true })),
  );
  expect(app.get('NEEDY')).toEqual({ mocked: true });
  expect(app.get('USER')).toBeInstanceOf(Mailer);
});

it.each([
  [['fastify'], 'applied'],
  [['express', 'fastify'], 'skipped'],
])('assumes the platform among %j', async (names, status) => {
  const needs = names.map((name) => `@nestjs/platform-${name}`);
  const root = project(needs, Object.assign({}, ...needs.map((name) => installed(name))));
  const include = [configuration('Fast', {}, ConditionalOnWebApplication({ adapter: 'fastify' }))];
  expect(statuses(await compile(testing({ root, include }))).Fast).toBe(status);
});
