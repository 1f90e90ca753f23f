import { Inject, Injectable } from '@nestjs/common';
import {
  AutoConfigError,
  AutoConfiguration,
  ConditionalOnProperty,
  ConditionalOnProvider,
  ConfigurationProperties,
  Provide,
} from 'nestjs-autoconfig';
import { boot, configuration, moduleOf, named, user, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { configurationSource, installed, project, starter } from '../support/packages.js';

const needing = (token) => ({ imports: [moduleOf('Feature', { providers: [user('USER', token)] })] });

async function explanation(options, metadata) {
  const error = await boot(options, metadata).catch((thrown) => thrown);
  expect(error.constructor.name).toBe('UnknownDependenciesException');
  expect(error.message).toMatch(/^Nest can't resolve dependencies of the/);
  expect(error.stack).toContain(error.message);
  return error.message.split('Auto-configuration:\n')[1];
}

describe('a token that Nest cannot resolve', () => {
  const mail = configuration(
    'Mail',
    { providers: [value('MAILER')] },
    ConditionalOnProperty('mail.enabled', { matchIfMissing: true }),
  );

  it('names the skipped configuration, the state of its condition and the change that flips it', async () => {
    const root = project([], { 'application.yml': 'mail.enabled: false' });
    expect(await explanation({ root, include: [mail] }, needing('MAILER'))).toBe(
      `  Mail (shop) would provide MAILER, but is skipped:
    ✗ ConditionalOnProperty(mail.enabled): mail.enabled is false (application.yml:1)
    To change that: set mail.enabled to true, or unset it.\n`,
    );
  });

  it('says to list a properties class', async () => {
    @ConfigurationProperties('shop')
    class ShopProperties {}
    expect(await explanation({}, needing(ShopProperties))).toMatch(/that no module lists.*add it to the providers/s);
  });

  it('follows a chain of conditions to its start', async () => {
    const news = configuration('News', { providers: [value('NEWS')] }, ConditionalOnProvider('MAILER'));
    expect(await explanation({ include: [mail, news], exclude: [mail] }, needing('NEWS'))).toMatch(
      /News.*nothing provides MAILER.*Mail .*is excluded by the exclude option/s,
    );
  });

  it('names the condition of a method, also for an injected field', async () => {
    @AutoConfiguration()
    class Sms {
      @Provide('SMS')
      @ConditionalOnProperty('sms.url')
      sms() {}
    }
    @Injectable()
    class Alerts {
      @Inject('SMS') sms: unknown;
    }
    expect(await explanation({ include: [Sms] }, { providers: [Alerts] })).toMatch(/Sms .* skips it.*set sms.url/s);
  });

  const source = { 'index.js': `throw new Error('loaded');\n${configurationSource('Mail', 'MAILER')}` };
  const files = { ...starter('mail', 'Mail', {}, source), ...installed('plain', { needs: ['mail'] }) };
  const checked = starter(
    'mail',
    'Mail',
    { nestAutoConfig: { configurations: [{ import: '.', onPackage: 'smtp' }] } },
    source,
  );

  it.each([
    [
      'excluded by package',
      () => ({ root: project(['mail'], files), exclude: ['mail'] }),
      /mail.* may provide MAILER, but is excluded/,
    ],
    [
      'held back by its manifest',
      () => ({ root: project(['mail'], checked) }),
      /may provide MAILER.*add smtp to the dependencies/s,
    ],
    [
      'a devDependency',
      () => ({ root: project([], files, { devDependencies: { mail: '*' } }) }),
      /mail may provide MAILER, but is only a devDependency.*dev-dependencies=true/s,
    ],
    [
      'a transitive dependency',
      () => ({ root: project(['plain'], files) }),
      /only a transitive dependency, through plain.*add it to the dependencies of shop/s,
    ],
  ])('finds, without running it, a starter that is %s', async (_, options, expected) => {
    expect(await explanation(options(), needing('MAILER'))).toMatch(expected);
    expect(await explanation(options(), needing('UNRELATED'))).toBeUndefined();
  });

  it('names a built-in configuration whose package is missing', async () => {
    expect(await explanation({ root: project([]) }, needing(named('Redis')))).toMatch(
      /RedisAutoConfiguration.*add ioredis to the dependencies/s,
    );
  });

  it("names the feature module that keeps the user's provider private", async () => {
    const include = [configuration('Mail', { providers: [user('MAILER', 'SIGNER')] })];
    expect(await explanation({ include }, { imports: [moduleOf('Keys', { providers: [value('SIGNER')] })] })).toMatch(
      /SIGNER is private to Keys.*declare it in AppModule/s,
    );
  });

  it('names another class of the same name', async () => {
    const include = [configuration('Mail', { providers: [named('Mailer')] })];
    expect(await explanation({ include }, needing(named('Mailer')))).toMatch(
      /different class that is also named Mailer.*loaded twice/,
    );
  });
});

describe('a default that throws', () => {
  const cause = new Error('no licence');
  const fail = () => {
    throw cause;
  };
  const failLater = async () => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    throw new Error('no licence');
  };
  @AutoConfiguration({ name: 'Mail', providers: [user('NEWS', 'MAILER')] })
  class WithMethod {
    @Provide('MAILER')
    async mailer() {
      fail();
    }
  }
  class Failing {
    failed = fail();
  }
  const library = moduleOf('Library', { providers: [{ provide: 'MAILER', useFactory: fail }], exports: ['MAILER'] });

  it.each([
    ['method', WithMethod],
    ['constructor', configuration('Mail', { providers: [{ provide: 'MAILER', useClass: Failing }] })],
    ['imported factory', configuration('Mail', { imports: [library] })],
  ])('in its %s is reported with its configuration and package', async (_, type) => {
    const include = [type, configuration('Early', { providers: [user('EARLY', 'MAILER')] })];
    const error = await failureOf(boot({ root: project([]), include }, needing('MAILER')));
    expect(error).toMatchObject({ code: 'AUTOCONFIG_PROVIDER_FAILED', culprit: 'Mail', cause });
    expect(error.message).toMatch(/^MAILER, a default of Mail in shop, could not be built.*\n {2}no licence/);
  });

  it('after a while, with several waiting for it, is reported too', async () => {
    const include = [
      configuration('Mail', { providers: [{ provide: 'MAILER', useFactory: failLater }, user('NEWS', 'MAILER')] }),
    ];
    expect((await failureOf(boot({ include }, needing('MAILER')))).message).toMatch(/^MAILER, a default of Mail/);
  });

  it("is not blamed for the user's provider that it injects", async () => {
    const include = [configuration('Mail', { providers: [user('MAILER', 'SIGNER')] })];
    await expect(boot({ include }, { providers: [{ provide: 'SIGNER', useFactory: fail }] })).rejects.toBe(cause);
  });

  it('keeps the code of an AutoConfigError', async () => {
    const own = new AutoConfigError({
      code: 'AUTOCONFIG_MAIL_NO_SENDER',
      summary: 'No sender',
      culprit: 'mail.from',
      fix: 'set it',
    });
    const error = await failureOf(
      boot({
        include: [configuration('Mail', { providers: [{ provide: 'MAILER', useFactory: () => Promise.reject(own) }] })],
      }),
    );
    expect([error.code, error.message]).toEqual([own.code, expect.stringContaining('a default of Mail')]);
  });
});
