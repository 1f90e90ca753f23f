import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { IsInt } from 'class-validator';
import { Environment, propertiesOf } from 'nestjs-autoconfig';
import * as v from 'valibot';
import { z } from 'zod';
import { boot, configuration, user } from '../support/application.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { captureLogs } from '../support/logs.js';
import { project } from '../support/packages.js';

const logs = captureLogs();

const valibot = v.object({
  host: v.string(),
  port: v.optional(v.pipe(v.number(), v.maxValue(65535)), 587),
  useTls: v.optional(v.boolean(), false),
  mode: v.optional(v.picklist(['plain', 'start-tls']), 'plain'),
  copies: v.optional(v.array(v.string())),
  pin: v.optional(v.pipe(v.string(), v.minLength(12), v.metadata({ writeOnly: true }))),
  pool: v.object({ maxSize: v.optional(v.number(), 5) }),
});
const SCHEMAS = {
  zod: z.object({
    host: z.string(),
    port: z.number().max(65535).default(587),
    useTls: z.boolean().default(false),
    mode: z.enum(['plain', 'start-tls']).default('plain'),
    copies: z.array(z.string()).optional(),
    pin: z.string().min(12).meta({ writeOnly: true }).optional(),
    pool: z.object({ maxSize: z.number().default(5) }),
  }),
  valibot: toStandardJsonSchema(valibot),
  arktype: type({
    host: 'string',
    port: 'number <= 65535 = 587',
    useTls: 'boolean = false',
    mode: "'plain' | 'start-tls' = 'plain'",
    'copies?': 'string[]',
    'pin?': type('string >= 12').configure({ format: 'password' }),
    pool: { maxSize: 'number = 5' },
  }),
};
const bind = async (schema, options) => (await environmentOf(options)).bind(propertiesOf('mail', schema));
const yaml = (text) => ({ files: { 'application.yml': text } });

describe.each(Object.entries(SCHEMAS))('with %s', (_, schema: any) => {
  class MailProperties extends propertiesOf<any>('mail', schema) {
    get address() {
      return `${this.host}:${this.port}`;
    }
  }
  const start = (text, options = {}) =>
    boot(
      { root: project([], { 'application.yml': text }), ...options },
      { providers: [MailProperties, user('USER', MailProperties)] },
    );

  it('is injected with its defaults, from providers or from a configuration', async () => {
    const expected = { host: 'smtp', port: 587, useTls: false, mode: 'plain', pool: { maxSize: 5 } };
    const mail = (await start('mail.host: smtp')).get('USER');
    expect([{ ...mail }, mail instanceof MailProperties, mail.address, logs.warn]).toEqual([
      expected,
      true,
      'smtp:587',
      [],
    ]);
    const app = await boot({
      include: [configuration('Mail', { properties: [MailProperties] })],
      properties: { 'mail.host': 'smtp' },
    });
    expect({ ...app.get(MailProperties) }).toEqual(expected);
  });

  it('takes relaxed names, variables, placeholders and profiles', async () => {
    const files = {
      'application.yml': 'mail: { host: a, use_tls: yes, mode: START_TLS }',
      'application-dev.yml': 'mail.host: ${NAME}',
    };
    const env = { NODE_ENV: 'dev', NAME: '007', MAIL_PORT: '25', MAIL_POOL_MAX_SIZE: '9', MAIL_COPIES: 'a, b' };
    expect({ ...(await bind(schema, { files, env })) }).toEqual({
      host: '007',
      port: 25,
      useTls: true,
      mode: 'start-tls',
      copies: ['a', 'b'],
      pool: { maxSize: 9 },
    });
  });

  it('names each problem with its origin, and shows no value', async () => {
    const { message } = await failureOf(start('mail:\n  port: 99999\n  pin: hunter2\n  pool.max-size: many'));
    expect(message).toContain('mail.host is required: set it in application.yml, or MAIL_HOST');
    expect(message).toMatch(/mail.port is invalid: .*65535.*\(application.yml:2\)/);
    expect(message).toMatch(/mail.pin is invalid: .*12.*\(application.yml:3\)/);
    expect(message).toContain('mail.pool.max-size must be a number (application.yml:4)');
    expect(message).not.toMatch(/99999|hunter2|many/);
  });

  it('warns of an unknown key', async () => {
    await start('mail: { host: smtp, mod: plain }');
    expect(logs.warn).toEqual(['mail.mod is not a known property (application.yml:1): did you mean mail.mode?']);
  });

  it('masks a secret', async () => {
    const shown = JSON.stringify(
      (await start('mail: { host: smtp, pin: correct-horse }')).get(Environment).inspect({ showValues: true }),
    );
    expect([shown.includes('"smtp"'), shown.includes('correct-horse')]).toEqual([true, false]);
  });
});

describe('a library that gives no JSON Schema', () => {
  it('gets the keys in camel case, and numbers and booleans where it refuses text', async () => {
    const options = {
      ...yaml('mail: { host: "007", pool.max-size: 2, copies: [a, b] }'),
      env: { MAIL_PORT: '25', MAIL_USE_TLS: 'true', MAIL_POOL_MAXSIZE: '9' },
    };
    expect({ ...(await bind(valibot, options)) }).toEqual({
      host: '007',
      port: 25,
      useTls: true,
      mode: 'plain',
      copies: ['a', 'b'],
      pool: { maxSize: 9 },
    });
  });

  it('has a key named that it has dropped, and all its values masked', async () => {
    const environment = await environmentOf(yaml('mail: { host: smtp-host, prot: 25, pool.max-size: 2 }'));
    environment.bind(propertiesOf('mail', valibot));
    expect(logs.warn).toEqual([
      'mail.prot is not in the result of the schema of mail (application.yml:1): correct it, or name its field prot',
    ]);
    expect(JSON.stringify(environment.inspect({ showValues: true }))).not.toContain('smtp-host');
  });

  it('has its problems named', async () => {
    const { message } = await failureOf(bind(valibot, yaml('mail: { port: hunter2, pool.max-size: 2 }')));
    expect(message).toMatch(/mail.host is required.*mail.port is invalid: .*Expected number.*application.yml:1/s);
    expect(message).not.toContain('hunter2');
  });
});

it.each([
  ['as it is', (text) => text],
  ['in upper case', (text) => text.toUpperCase()],
  ['shortened', (text) => `${text.slice(0, 4)}…`],
  ['in base64', (text) => Buffer.from(text).toString('base64')],
  ['backwards', (text) => [...text].reverse().join('')],
])('no error shows a value that a message quotes %s', async (_, change) => {
  const check = ({ pin }, context) =>
    context.addIssue({ code: 'custom', path: ['host'], message: `does not go with ${change(pin)} at all` });
  const { message } = await failureOf(
    bind(
      z.object({ host: z.string(), pin: z.string() }).superRefine(check),
      yaml('mail: { host: smtp, pin: hunter2 }'),
    ),
  );
  expect(message).toContain('mail.host is invalid: does not go with *** at all (application.yml:1)');
});

it.each([
  [
    'refuses only that value',
    z.string().refine((text) => text !== 'hunter2', 'HUNTER2 is too common'),
    'may quote the value',
  ],
  ['throws', z.string().transform((text) => JSON.parse(text)), 'has thrown or is async'],
  ['is async', z.string().refine(async () => true), 'has thrown or is async'],
])('no error shows a value if the schema %s', async (_, pin, problem) => {
  const { message, stack } = await failureOf(bind(z.object({ pin }), yaml('mail.pin: hunter2')));
  expect([message.includes(problem), /hunter2/i.test(stack)]).toEqual([true, false]);
});

it('binds unions, maps, lists of objects, durations, transforms and a schema that contains itself', async () => {
  const Menu = z.object({
    title: z.string(),
    get items() {
      return z.array(Menu).optional();
    },
  });
  const schema = z.object({
    workers: z.union([z.number(), z.literal('auto')]),
    store: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('disk'), maxFiles: z.number() }),
      z.object({ kind: z.literal('memory') }),
    ]),
    limits: z.record(z.string(), z.number()),
    timeout: z.number().meta({ format: 'duration' }).nullable(),
    server: z.url().transform((text) => new URL(text)),
    since: z.coerce.date(),
    menu: Menu,
  });
  const text = `mail: { store.kind: disk, limits: { Free-Plan: 1 }, timeout: 2s, server: 'smtp://a', since: 2020-01-02, menu: { title: a, items: [{ title: 1 }] } }`;
  const environment = await environmentOf({ ...yaml(text), env: { MAIL_WORKERS: '4', MAIL_STORE_MAX_FILES: '3' } });
  expect({ ...environment.bind(propertiesOf('mail', schema)) }).toEqual({
    workers: 4,
    store: { kind: 'disk', maxFiles: 3 },
    limits: { 'Free-Plan': 1 },
    timeout: 2000,
    server: new URL('smtp://a'),
    since: new Date('2020-01-02'),
    menu: { title: 'a', items: [{ title: '1' }] },
  });
  expect(environment.inspect({ showValues: true }).classes.at(-1).properties).toContainEqual(
    expect.objectContaining({ key: 'mail.workers', value: '4' }),
  );
});

it('refuses what is no schema, and a decorated field beside one', async () => {
  expect((await failureOf(() => propertiesOf('mail', { host: z.string() } as any))).message).toContain(
    'was not given a Standard Schema',
  );
  class Mixed extends propertiesOf('mail', z.object({})) {
    @IsInt() port = 1;
  }
  expect((await failureOf(async () => (await environmentOf()).bind(Mixed))).culprit).toBe('Mixed.port');
});
