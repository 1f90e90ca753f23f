import { spawnSync } from 'node:child_process';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { folder } from '../support/folder.js';
import { captureLogs } from '../support/logs.js';

const logs = captureLogs();
const fileWith = (value) => `SET=hunter2\nEMPTY=\nTWO=2\nV=${value}\nLATER=later\n`;
const load = (value, options = {}) => environmentOf({ files: { '.env': fileWith(value) }, ...options });
const valueOf = async (value, options = {}) => (await load(value, options)).get('V');
const bash = (script) =>
  spawnSync('bash', ['--norc', '-ec', script], { env: { PATH: process.env.PATH }, encoding: 'utf8' });

describe('a form that a shell and Compose share', () => {
  const SHARED = [
    ['${SET}', 'hunter2'],
    ['${EMPTY}', ''],
    ['${SET:-d} ${EMPTY:-d} ${UNSET:-d}', 'hunter2 d d'],
    ['${SET-d},${EMPTY-d},${UNSET-d}', 'hunter2,,d'],
    ['${SET:+d},${EMPTY:+d},${UNSET:+d}', 'd,,'],
    ['${SET+d},${EMPTY+d},${UNSET+d}', 'd,d,'],
    ['${SET:?m},${SET?m},${EMPTY?m}', 'hunter2,hunter2,'],
    ['${V:-d}', 'd'],
    ['${V-d}', 'd'],
    ['${LATER:-d}', 'd'],
    ['${set:-d}', 'd'],
    ['${UNSET:-}', ''],
    ['${UNSET:--1}', '-1'],
    ['${UNSET:-${EMPTY:-${SET}}}', 'hunter2'],
    ['${UNSET:-$SET/a}', 'hunter2/a'],
    ['${SET:-${UNSET:?m}}', 'hunter2'],
    ['${UNSET:-http://host:1/a?b=c:-d}', 'http://host:1/a?b=c:-d'],
    ['${UNSET-a.b:80}', 'a.b:80'],
    ['{${SET}}', '{hunter2}'],
    ['\\${SET}', '${SET}'],
  ];

  it.each(SHARED)('%s gives %j', async (value, expected) => {
    expect([await valueOf(value), await valueOf(`"${value}"`)]).toEqual([expected, expected]);
    expect(logs.warn).toEqual([]);
  });

  (bash('true').status === 0 ? it : it.skip).each(SHARED)('%s gives %j in Bash too', (value, expected) => {
    expect(bash(`${fileWith(`"${value}"`)}printf %s "$V"`).stdout).toBe(expected);
  });
});

it.each([
  ['$${SET}', '${SET}'],
  ['$$${TWO}', '$2'],
  ['pa$$word@${TWO}', 'pa$$word@2'],
  ["'${SET} $SET'", '${SET} $SET'],
  ['${UNSET:3000},${TWO:3000},${SET:localhost},${V:own}', '3000,2,hunter2,own'],
])('%s gives %j', async (value, expected) => expect(await valueOf(value)).toBe(expected));

describe('an error names the line and no value', () => {
  const unsupported = [':=d', '=d', ':2', ':1:2', '::2', ': -2', ':(1)', ':1+1', ':TWO', ':$TWO', ':${TWO}', '#h', '%2']
    .concat('/a/b', '^^', ',,', '@Q', ' ')
    .map((rest) => `\${SET${rest}}`);

  it.each([
    ...[...unsupported, '${#SET}', '${!SET}', '${1}', '${}'].map((value) => [value, 'is not supported']),
    ...["'a'", '~', '$$', '$(id)', '`id`', 'a\\b'].map((word) => [`\${UNSET:-${word}}`, 'read it differently']),
    ['${SET:-{a}}', 'read it differently'],
    ['${SET', 'is not closed'],
    ['${UNSET}', '"UNSET" is not set'],
    ['${V}', '"V" is not set'],
    ['${set}', '"set" is not set'],
    ['${UNSET?hunter2}', '"UNSET" is not set'],
    ['${EMPTY:?hunter2}', '"EMPTY" is empty'],
    ['${LATER}', 'move .env:5 above'],
    ['${url-http://host}', 'write ${name:-default}'],
    ['${web-shop.url:d}', 'key in camel case'],
  ])('for %s', async (value, cause) => {
    const environment = await load(`"${value}"`);
    const { message } = await failureOf(() => environment.get('V'));
    expect(message).toContain('.env:4');
    expect(message).toContain(cause);
    expect(message).not.toContain('hunter2');
    expect(environment.get('LATER')).toBe('later');
  });
});

describe('a reference', () => {
  it.each([{ env: { SET: 'high' } }, { argv: ['--set=high'] }, { properties: { SET: 'high' } }])(
    'sees what %j overrides',
    async (options) => expect(await valueOf('${SET},${SET:-d}', options)).toBe('high,high'),
  );

  it('sees the line above it, though a later one replaces that', async () => {
    const environment = await environmentOf({ files: { '.env': 'A=1\nB=${A}\nA=2' } });
    expect([environment.get('A'), environment.get('B')]).toEqual(['2', '1']);
  });

  it('may name a property or a mounted secret', async () => {
    const defaults = { 'web-shop.url': 'url', host: 'host' };
    const env = { NEST_CONFIG_IMPORT: `configtree:${folder({ db_password: 'secret' })}/` };
    const value = '${web-shop.url},${HOST},${webShop.name:none},${DB_PASSWORD},${DB_PASSWORD:-d}';
    expect(await valueOf(value, { defaults, env })).toBe('url,host,none,secret,secret');
  });

  it('to itself does not form a cycle with a file that refers to it', async () => {
    const files = { '.env': 'PORT=${PORT:-80}', 'application.yml': 'port: ${PORT}\nshop.port: ${PORT}' };
    expect((await environmentOf({ files })).get('shop.port')).toBe('80');
  });

  it('keeps what a secret is built from masked', async () => {
    const text = 'A=hunter1\nB=hunter2\nTOKEN=${A-x}\nC=${TOKEN}!\nTOKEN=${UNSET:-$B}\nD=plain';
    const shown = JSON.stringify((await environmentOf({ files: { '.env': text } })).inspect({ showValues: true }));
    expect(shown).toContain('plain');
    expect(shown).not.toContain('hunter');
  });

  it('stops at the limit in a long chain of replaced lines', async () => {
    const environment = await environmentOf({ files: { '.env': `TOKEN=a\n${'TOKEN=${TOKEN}\n'.repeat(10_000)}` } });
    expect((await failureOf(() => environment.get('TOKEN'))).code).toBe('AUTOCONFIG_LIMIT_EXCEEDED');
  });
});

describe('a reference that stays plain text', () => {
  it.each([
    ['$SET', {}],
    ['"a/$SET/b"', {}],
    ['$REAL', { REAL: 'hunter2' }],
    ['$JWT_SECRET', {}],
  ])('warns with both cures for %s', async (value, env) => {
    expect(await valueOf(value, { env })).toBe(value.replaceAll('"', ''));
    expect(logs.warn).toEqual([expect.stringMatching(/^V \(\.env:4\) .*Write \$\{NAME\}.*single quotes/)]);
    expect(logs.warn[0]).not.toMatch(/hunter2|\$(SET|REAL|JWT)/);
  });

  it.each([
    ["'$SET'", {}],
    ['pa$word', {}],
    ['$2b$10$Abc', {}],
    ['$SET', { V: 'real' }],
    ["'$SET'", { V: '$SET' }],
    ['1', { PASSWORD: '$unknown', PROMPT: 'at $SET' }],
  ])('does not warn for %s with the variables %j', async (value, env) => {
    await load(value, { env });
    expect(logs.warn).toEqual([]);
  });

  it.each([
    ['$SET', '$SET'],
    ['${V:-d}', '${V:-d}'],
    ['a#b', 'a'],
  ])('warns when dotenv has copied %s into the environment', async (value, copied) => {
    expect(await valueOf(value, { env: { V: copied } })).toBe(copied);
    expect(logs.warn).toEqual([expect.stringContaining('V (.env:4) was copied into the environment')]);
  });

  it.each(['$OTHER', '${OTHER}', '${OTHER:-d}'])('warns of a real variable that is only %s', async (value) => {
    expect((await environmentOf({ env: { SECRET: value, OTHER: 'hunter2' } })).get('SECRET')).toBe(value);
    expect(logs.warn).toEqual([expect.stringMatching(/^The environment variable SECRET .*expandVariables/)]);
  });
});
