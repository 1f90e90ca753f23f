import { Controller, Get, Logger, Scope } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { ConditionalOnPackage, ConditionalOnProperty, ConfigurationProperties, Environment } from 'nestjs-autoconfig';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import request from 'supertest';
import { appModule, configuration, reported, user, value } from '../support/application.js';
import { project, starter } from '../support/packages.js';
import { withArguments, withVariables } from '../support/process.js';

const mail = configuration(
  'Mail',
  { providers: [value('MAILER'), user('NEWSLETTER', 'MAILER')] },
  ConditionalOnProperty('mail.host'),
);
const runner = new AutoConfigRunner().withConfigurations(mail);

describe('AutoConfigRunner', () => {
  it('is immutable, and later properties win', async () => {
    const on = runner.withProperties({ mail: { host: 'a' } });
    const off = on.withProperties({ 'mail.host': '' });
    expect(await Promise.all([runner, on, off].map((one) => one.run(({ has }) => has('MAILER'))))).toEqual([
      false,
      true,
      false,
    ]);
  });

  it("takes the user's providers and profiles", () =>
    runner
      .withProperties({ 'mail.host': 'a' })
      .withProfiles('a', 'b')
      .withProviders(value('MAILER', 'own'), { provide: 'SCOPED', useClass: class {}, scope: Scope.REQUEST })
      .run(({ get, has }) => {
        expect([get('NEWSLETTER'), get(Environment).activeProfiles, has('SCOPED')]).toEqual(['own', ['a', 'b'], true]);
      }));

  it('sees no variables, arguments, files or starters, even through an imported forRoot()', async () => {
    const root = project(['sms'], {
      ...starter('sms', 'Sms'),
      'application.yml': 'mail.host: a',
      '.env': 'MAIL_HOST=a',
    });
    const run = () =>
      runner
        .withImports(appModule({ root }))
        .run(({ has, get }) => [has('MAILER'), has('Sms'), get(Environment).activeProfiles]);
    expect(await withVariables({ MAIL_HOST: 'a' }, () => withArguments(['--mail.host=a'], run))).toEqual([
      false,
      false,
      [],
    ]);
  });

  it("sees the project's packages, and can add or hide one", async () => {
    const base = new AutoConfigRunner().withConfigurations(
      configuration('Test', {}, ConditionalOnPackage('jest', '>=30')),
    );
    const runners = [base, base.withPackages({ jest: '1.0.0' }), base.withoutPackages('jest')];
    expect(await Promise.all(runners.map((one) => one.run(({ report }) => reported(report, 'Test').status)))).toEqual([
      'applied',
      'skipped',
      'skipped',
    ]);
  });

  it('serves requests as a web application', async () => {
    @Controller()
    class Hello {
      @Get() get() {
        return 'hello';
      }
    }
    const web = new AutoConfigRunner()
      .withConfigurations(configuration('Web', { controllers: [Hello] }))
      .asWebApplication(() => new ExpressAdapter());
    expect(await web.run(async ({ app }) => (await request(await app.listen(0, '127.0.0.1')).get('/')).text)).toBe(
      'hello',
    );
  });

  it('hands over a failed start-up, with the report', async () => {
    @ConfigurationProperties('mail')
    class Properties {
      port = 25;
    }
    await runner
      .withProviders(Properties)
      .withProperties({ 'mail.port': 'x' })
      .run((context) => {
        expect(context.failure.code).toBe('AUTOCONFIG_INVALID_PROPERTIES');
        expect(reported(context.report, 'Mail').status).toBe('skipped');
        expect(() => context.has('MAILER')).toThrow(context.failure);
      });
  });

  describe.each([
    ['a context', runner],
    ['a web application', runner.asWebApplication()],
  ])('closes %s once', (_, base: AutoConfigRunner<any>) => {
    const fail = () => Promise.reject(new Error('failed'));

    it.each([
      ['after the test', {}, () => 'passed', 'passed'],
      ['when the test throws', {}, fail, 'failed'],
      ['when a start-up hook throws', { onApplicationBootstrap: fail }, ({ failure }) => failure.message, 'failed'],
    ])('%s', async (_, hooks, test, result) => {
      let closed = 0;
      const running = base.withProviders(value('POOL', { ...hooks, onModuleDestroy: () => closed++ })).run(test as any);
      expect([await running.catch(({ message }) => message), closed]).toEqual([result, 1]);
    });
  });

  it("puts Nest's logger back", async () => {
    const lines = [];
    Logger.overrideLogger({ log: (line) => lines.push(line), warn() {}, error() {} });
    await runner.run(() => Logger.log('inside'));
    Logger.log('after');
    expect(lines).toEqual(['after']);
  });
});
