import Ajv from 'ajv';
import { cli } from '../support/cli.js';
import { readJson, typescriptProject } from './typescript-project.js';

const MANIFEST = { nestAutoConfig: { configurations: [], metadata: './config-metadata.json' } };
const SOURCE = {
  'src/shared.ts': `export { z } from 'zod';
    console.log('A side effect');
    export const DEFAULT_PORT: number = 500 + 87;
    export enum Mode { Plain = 'plain', Tls = 'tls' }`,
  'src/index.ts': `import { toStandardJsonSchema } from '@valibot/to-json-schema';
    import { type } from 'arktype';
    import { propertiesOf } from 'nestjs-autoconfig';
    import * as v from 'valibot';
    import { DEFAULT_PORT, Mode, z } from './shared.js';
    function port(initial: number) { return z.number().int().max(65535).default(initial); }
    const schema = z.object({
      /** The server. */
      host: z.string(),
      port: port(DEFAULT_PORT).describe('Its port.'),
      mode: z.enum(Mode).default(Mode.Plain),
      user: z.string().default(process.env.MAIL_USER ?? 'shop'),
      pin: z.string().meta({ writeOnly: true }).default('hunter2'),
      copies: z.array(z.object({ toAddress: z.string() })).optional(),
    });
    /** Mail. */
    export class MailProperties extends propertiesOf('mail', schema) {}
    export class FaxProperties extends propertiesOf('fax', type({ retries: 'number = 3' })) {}
    export class SmsProperties extends propertiesOf('sms', toStandardJsonSchema(v.object({ from: v.optional(v.string(), 'shop') }))) {}
    export class PagerProperties extends propertiesOf('pager', v.object({ code: v.string() })) {}`,
};

it('metadata describes the schemas of zod, valibot and arktype, and runs nothing else', async () => {
  const root = typescriptProject(SOURCE, MANIFEST);
  expect(await cli(root, 'metadata', { MAIL_USER: 'from-this-machine' })).toEqual({
    code: 0,
    out: 'Wrote config-metadata.json\n',
    error: '',
  });
  const { groups, properties } = readJson(root, 'config-metadata.json');
  expect(groups).toContainEqual({ prefix: 'mail', class: 'MailProperties', description: 'Mail.' });
  expect(properties).toEqual([
    { key: 'fax.retries', type: 'number', default: 3 },
    { key: 'mail.copies', type: 'list<object>' },
    { key: 'mail.copies[*].to-address', type: 'string', required: true },
    { key: 'mail.host', type: 'string', description: 'The server.', required: true },
    { key: 'mail.mode', type: 'enum', default: 'plain', values: ['plain', 'tls'] },
    { key: 'mail.pin', type: 'string', secret: true },
    { key: 'mail.port', type: 'number', default: 587, description: 'Its port.', integer: true, maximum: 65535 },
    { key: 'mail.user', type: 'string', default: 'shop' },
    { key: 'pager', type: 'any' },
    { key: 'sms.from', type: 'string', default: 'shop' },
  ]);
});

it('schema gives a JSON Schema that checks them, for an application in a monorepo too', async () => {
  const files = Object.fromEntries(Object.entries(SOURCE).map(([name, text]) => [`apps/api/${name}`, text]));
  const root = typescriptProject({
    ...files,
    'apps/api/tsconfig.app.json': { extends: '../../tsconfig.json', include: ['src'] },
  });
  expect(await cli(root, 'schema --project api')).toMatchObject({ code: 0, error: '' });
  const isValid = new Ajv({ strict: false }).compile(readJson(root, 'apps/api/application.schema.json'));
  expect(
    [{ mail: { port: 25 }, pager: { code: 'a' } }, { mail: { port: 70000 } }, { mail: { prot: 25 } }].map((one) =>
      isValid(one),
    ),
  ).toEqual([true, false, false]);
});
