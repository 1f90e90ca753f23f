import {
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsOptional,
  IsUrl,
  Matches,
  Max,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { ConditionalOnProperty, ConfigurationProperties, Property } from 'nestjs-autoconfig';
import { boot, configuration } from '../support/application.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { captureLogs } from '../support/logs.js';
import { installed, project } from '../support/packages.js';
import { withVariables } from '../support/process.js';

const logs = captureLogs();

class Pool {
  @Max(10) maxSize: number = 1;
}

@ConfigurationProperties('mailer')
class Mailer {
  @IsInt() port: number = 25;
  @IsNotEmpty() apiKey: string;
  @IsOptional() @IsUrl() webhook?: string;
  @IsEmail({}, { each: true }) @Property({ type: [String] }) copies: string[] = [];
  @ValidateNested() pool: Pool = new Pool();
  @Property({ mapOf: Pool }) pools: Record<string, Pool> = {};
  @Property({ deprecated: 'mailer.port' }) smtpPort?: number;
}

@ConfigurationProperties('shop')
class Shop {
  @Matches(/^sk_/, { message: 'got $value, which is no key' }) token: string = 'sk_';
}

const mail = configuration(
  'Mail',
  { properties: [Mailer] },
  ConditionalOnProperty('mailer.enabled', { matchIfMissing: true }),
);
const starting = (yaml, more = {}) =>
  boot({ root: project([], { 'application.yml': yaml }), include: [mail], ...more }, { providers: [Shop] });

describe('validation', () => {
  it('reports all problems of all classes at once, with key, origin and variable', async () => {
    const yaml = 'mailer:\n  port: hunter2\n  copies: [hunter2]\n  pool.max-size: 11\n  pools.bulk.max-size: 12\n';
    const { message } = await failureOf(withVariables({ SHOP_TOKEN: 'hunter2' }, () => starting(yaml)));
    expect(message.split('\n  ')).toEqual([
      'Invalid configuration: 6 problems [AUTOCONFIG_INVALID_PROPERTIES]',
      'shop.token is invalid: got ***, which is no key (environment variable SHOP_TOKEN)',
      'mailer.port must be a number (application.yml:2): correct it, or set MAILER_PORT',
      'mailer.api-key is required: set it in application.yml, or MAILER_API_KEY',
      'mailer.copies has an item that must be an email (application.yml:3): correct it, or set MAILER_COPIES',
      'mailer.pool.max-size must not be greater than 10 (application.yml:4): correct it, or set MAILER_POOL_MAX_SIZE',
      'mailer.pools.bulk.max-size must not be greater than 10 (application.yml:5): correct it, or set MAILER_POOLS_BULK_MAX_SIZE',
      'Fix: correct each of them and start again',
    ]);
  });

  it('leaves out a configuration that did not match', async () => {
    const app = await starting('mailer: { enabled: false, port: none }\nshop.token: sk_1');
    expect([app.get(Shop).token, logs.warn]).toEqual(['sk_1', []]);
  });

  it('does not offer a variable for one item, which would hide the rest of its list', async () => {
    class Host {
      @IsNotEmpty() name: string;
      port = 443;
    }
    @ConfigurationProperties('proxy')
    class Proxy {
      @Property({ type: [Host] }) hosts: Host[] = [];
    }
    const environment = await environmentOf({ files: { 'application.yml': 'proxy.hosts:\n- name: a\n- port: 1' } });
    expect((await failureOf(() => environment.bind(Proxy))).message).toContain(
      'proxy.hosts[1].name is required: add it to that item (application.yml:3)',
    );
  });

  it('takes an empty value as unset', async () => {
    expect((await environmentOf({ env: { MAILER_API_KEY: 'k', MAILER_WEBHOOK: '' } })).bind(Mailer).webhook).toBe('');
    const empty = await environmentOf({ env: { MAILER_API_KEY: '' } });
    expect((await failureOf(() => empty.bind(Mailer))).message).toContain('mailer.api-key is required, but is empty');
  });

  it('refuses an empty value only while the condition of @ValidateIf() holds', async () => {
    @ConfigurationProperties('relay')
    class Relay {
      enabled: boolean = false;
      @ValidateIf((relay) => relay.enabled) @IsNotEmpty() host: string;
    }
    expect((await environmentOf({ env: { RELAY_HOST: '' } })).bind(Relay).host).toBe('');
    const enabled = await environmentOf({ env: { RELAY_HOST: '', RELAY_ENABLED: 'true' } });
    expect((await failureOf(() => enabled.bind(Relay))).message).toContain('relay.host is required, but is empty');
  });

  it('reports an unresolved placeholder among the other problems', async () => {
    const { message } = await failureOf(starting('mailer: { api-key: "${MAIL_KEY}", port: x }'));
    expect(message).toMatch(
      /2 problems.*\n.*mailer.port.*\n {2}mailer.api-key \(application.yml:1\).*"MAIL_KEY" is not set/,
    );
  });
});

describe('warnings', () => {
  const valid = 'mailer.api-key: k\n';

  it.each([
    ['mailer.prot: 1', 'mailer.prot is not a known property (application.yml:2): did you mean mailer.port?'],
    [
      'mailer.pol.max-size: 1',
      'mailer.pol.max-size is not a known property (application.yml:2): did you mean mailer.pool.max-size?',
    ],
    [
      'mailer.pools.a.max.size: 1',
      'mailer.pools.a.max.size is not a known property (application.yml:2): did you mean mailer.pools.a.max-size?',
    ],
    [
      'nest.profile.active: a',
      'nest.profile.active is not a known property (application.yml:2): did you mean nest.profiles.active?',
    ],
    ...['shop: false', 'shop:\n  name:Corner', 'nest.config: strict'].map((line) => [
      line,
      expect.stringMatching(/^[\w.]+ has keys of its own, so its value is ignored \(application.yml:2\)/),
    ]),
    [
      'other: ${LIMIT:-20}',
      'other has a placeholder with ":-" (application.yml:2), whose dash is part of the default: remove it, or write the name in lower case if you mean it',
    ],
    ['shop.colour: red', 'shop.colour is not a known property (application.yml:2)'],
    ['mailer.smtp-port: 1', 'mailer.smtp-port is deprecated (application.yml:2): use mailer.port'],
  ])('%s', async (line, warning) => {
    await starting(valid + line);
    expect(logs.warn).toEqual([warning]);
  });

  it('are not given for variables, other prefixes, or keys that a condition reads', async () => {
    await withVariables({ MAILER_SERVICE_HOST: 'x', NEST_DEBUG: '' }, () =>
      starting(`${valid}mailer.enabled: true\nother.key: \${limit:-1}\nshop:`),
    );
    expect(logs.warn).toEqual([]);
  });

  it('are not given for the keys of an entry that was not loaded', async () => {
    const manifest = { configurations: [{ import: './redis', onProperty: 'mailer.redis.url' }] };
    const root = project(['kit'], {
      ...installed('kit', { nestAutoConfig: manifest }),
      'application.yml': `${valid}mailer.redis.ttl: 5`,
    });
    await starting('', { root });
    expect(logs.warn).toEqual([]);
  });

  it('about unknown keys are errors with nest.config.strict', async () => {
    const error = await failureOf(starting(`${valid}mailer.prot: 1\nnest.config.strict: true`));
    expect(error).toMatchObject({ code: 'AUTOCONFIG_INVALID_PROPERTIES', culprit: 'mailer.prot' });
  });
});
