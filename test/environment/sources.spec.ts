import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { Environment } from 'nestjs-autoconfig';
import { boot } from '../support/application.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { folder } from '../support/folder.js';
import { installed } from '../support/packages.js';

const valuesOf = (environment, ...keys) => keys.map((key) => environment.get(key));

describe('sources', () => {
  it('rank in the documented order, and each value knows its origin', async () => {
    const keys = [...'abcdefghij'];
    const from = (first) => Object.fromEntries(keys.slice(first).map((key) => [`shop.${key}`, String(first)]));
    const lines = (first, spell = (key) => key, sign = '=') =>
      Object.entries(from(first)).map(([key, value]) => spell(key) + sign + value);
    const upper = (key) => key.replace('.', '_').toUpperCase();
    const environment = await environmentOf({
      properties: { shop: { a: 0 } },
      argv: ['--shop.a=1', '--shop.b=1'],
      env: { SHOP_A: '2', SHOP_B: '2', SHOP_C: '2' },
      profiles: ['live'],
      defaults: { 'shop.h': 8, 'shop.i': 8 },
      files: {
        '.env': lines(0, upper).slice(0, 4).join('\n').replaceAll('=0', '=3'),
        'application-live.json': { shop: { d: 4, e: 4 } },
        'config/application.yml': '# first\nshop:\n  e: 5\n  f: 5\n',
        'application.properties': 'shop.f=6\nshop.g=6',
        'application.yaml': 'shop: { g: 7, h: 7 }',
        'package.json': { name: 'shop', dependencies: { kit: '*' } },
        ...installed(
          'kit',
          { nestAutoConfig: { defaults: './defaults.properties' } },
          { 'defaults.properties': lines(0).join('\n').replaceAll('=0', '=9') },
        ),
      },
    });
    expect(keys.map((key) => `${environment.get(`shop.${key}`)} ${environment.origin(`shop.${key}`)}`)).toEqual([
      '0 the properties option',
      '1 argument --shop.b',
      '2 environment variable SHOP_C',
      '3 .env:4',
      '4 application-live.json:4',
      '5 config/application.yml:4',
      '6 application.properties:2',
      '7 application.yaml:1',
      '8 the defaults option',
      '9 kit/defaults.properties:10',
    ]);
  });

  it('take a list whole from one source', async () => {
    const environment = await environmentOf({
      env: { SHOP_TAGS_0: 'top' },
      defaults: { 'shop.tags': ['x', 'y'], 'shop.none': ['x'] },
      properties: { 'shop.none': [] },
    });
    expect(valuesOf(environment, 'shop.tags[0]', 'shop.tags[1]', 'shop.none[0]')).toEqual([
      'top',
      undefined,
      undefined,
    ]);
    expect([environment.has('shop.tags'), environment.has('shop.none')]).toEqual([true, false]);
  });

  it('stop reading arguments at --', async () => {
    expect(valuesOf(await environmentOf({ argv: ['--a=1', '--', '--b=2'] }), 'a', 'b')).toEqual(['1', undefined]);
  });

  it('tell apart variables that differ in case', async () => {
    const environment = await environmentOf({ env: { http_proxy: 'lower', HTTP_PROXY: 'upper' } });
    expect(valuesOf(environment, 'http_proxy', 'HTTP_PROXY', 'http.proxy')).toEqual(['lower', 'upper', 'upper']);
  });

  it('never write to process.env, and show no value when logged', async () => {
    const environment = await environmentOf({ files: { '.env': 'SHOP_TOKEN=hunter2' }, env: process.env });
    expect([environment.get('shop.token'), process.env.SHOP_TOKEN]).toEqual(['hunter2', undefined]);
    expect(inspect(environment, { depth: null }) + JSON.stringify(environment)).not.toContain('hunter2');
  });

  it('reject a value that is no property', async () => {
    expect((await failureOf(environmentOf({ properties: { shop: { hook() {} } } }))).message).toContain(
      'shop.hook in the properties option',
    );
  });
});

describe('profiles', () => {
  it.each([
    [{ env: { NODE_ENV: 'production' } }, ['production']],
    [{ files: { '.env': 'NODE_ENV=staging' } }, ['staging']],
    [{ env: { NODE_ENV: 'production', NEST_PROFILES_ACTIVE: 'a, b' } }, ['a', 'b']],
    [{ env: { NODE_ENV: 'production' }, profiles: [] }, []],
    [{ argv: ['--nest.profiles.active=a'], profiles: ['b'] }, ['b']],
    [
      {
        env: { NEST_PROFILES_INCLUDE: 'x', NODE_ENV: 'a' },
        files: { 'application.yml': 'nest.profiles:\n  include: [y]\n  group.a: [z]' },
      },
      ['x', 'y', 'a', 'z'],
    ],
    [
      {
        argv: ['--nest.profiles.include=a,b'],
        env: { NEST_PROFILES_INCLUDE: 'c,a' },
        files: {
          'config/application.yml': 'nest.profiles.include: d',
          'application.yml': 'nest.profiles.include: f\n---\nnest.profiles.include: e',
        },
      },
      ['a', 'b', 'c', 'd', 'e', 'f'],
    ],
  ])('%j activates %j', async (options, expected) =>
    expect((await environmentOf(options)).activeProfiles).toEqual(expected),
  );
});

describe('locations', () => {
  const files = {
    'application.yml': 'a: usual\nb: usual',
    'shop.yml': 'a: named',
    'etc/application.yml': 'a: etc',
    'etc/application-live.yml': 'c: live',
    'one.json': { a: 'one' },
  };

  it.each([
    ['--nest.config.name=shop', ['named', undefined, undefined]],
    ['--nest.config.location=etc/', ['etc', undefined, 'live']],
    ['--nest.config.location=etc/,one.json,optional:gone/', ['one', undefined, 'live']],
    ['--nest.config.additional-location=file:./etc/', ['etc', 'usual', 'live']],
  ])('%s', async (argument, expected) => {
    expect(valuesOf(await environmentOf({ files, argv: [argument], profiles: ['live'] }), 'a', 'b', 'c')).toEqual(
      expected,
    );
  });

  it.each([
    ['gone.yml', /nest.config.import \(application.yml:1\) names gone.yml, which does not exist.*\n.*optional:/],
    ['vault://hunter2@host/a.yml', /application.yml:1\) names a kind of location that is not supported/],
  ])('an import of %s is an error', async (location, expected) => {
    const { message } = await failureOf(
      environmentOf({ files: { 'application.yml': `nest.config.import: ${location}` } }),
    );
    expect(message).toMatch(expected);
    expect(message).not.toContain('hunter2');
  });

  it('passes over a folder named .env', async () => {
    expect((await environmentOf({ files: { '.env/pyvenv.cfg': 'a = b' } })).get('a')).toBeUndefined();
  });
});

describe('a config tree', () => {
  const importing = (mount) => environmentOf({ env: { NEST_CONFIG_IMPORT: `configtree:${mount}/` } });

  it('is read as Kubernetes mounts it', async () => {
    const stamp = '..2030_01_01_00_00_00.123';
    const mount = folder({
      [`${stamp}/shop.name`]: 'Corner\n',
      [`${stamp}/shop/password`]: 'pa${ss}word',
      [`${stamp}/SHOP_API_KEY`]: 'k',
      [`${stamp}/store.p12`]: Buffer.from([48, 130, 0, 0, 255]),
    });
    symlinkSync(stamp, join(mount, '..data'));
    for (const name of ['shop.name', 'shop', 'SHOP_API_KEY', 'store.p12', 'dangling'])
      symlinkSync(`..data/${name}`, join(mount, name));
    const environment = await importing(mount);
    expect(valuesOf(environment, 'shop.name', 'shop.password', 'shop.api-key')).toEqual(['Corner', 'pa${ss}word', 'k']);
    expect(environment.origin('shop.password')).toBe(`${mount}/shop/password`);
  });

  it('may hold a file that is not text, as long as nothing asks for it', async () => {
    const mount = folder({ 'shop.name': 'Corner', 'store.p12': Buffer.from([48, 130, 0, 0, 255]) });
    const environment = (await boot({ properties: { 'nest.config.import': `configtree:${mount}/` } })).get(Environment);
    expect(environment.get('shop.name')).toBe('Corner');
    expect(environment.inspect({ showValues: true }).sources.flatMap(({ properties }) => properties)).toContainEqual(
      expect.objectContaining({ key: 'store.p12', origin: `${mount}/store.p12` }),
    );
  });

  it('gives Docker secrets by their file names and as keys', async () => {
    expect(valuesOf(await importing(folder({ db_password: 'p\n' })), 'db_password', 'db.password')).toEqual(['p', 'p']);
  });

  it('survives a link to itself', async () => {
    const mount = folder({ a: '1' });
    mkdirSync(join(mount, 'deep'));
    symlinkSync(mount, join(mount, 'deep/loop'));
    expect((await importing(mount)).get('a')).toBe('1');
  });
});

describe('placeholders', () => {
  it('are filled in from final values, but not in real variables', async () => {
    const env = { HOST: 'db', PASSWORD: 'a${b}c' };
    const files = {
      'application.yml': 'url: ${USER_NAME}:${PASSWORD}@${host}\nhost: low',
      '.env': "USER_NAME=${WHO:-ada}\nRAW='${x}'",
    };
    expect(valuesOf(await environmentOf({ env, files }), 'url', 'RAW')).toEqual(['ada:a${b}c@db', '${x}']);
  });

  it('take ${PORT} in the key port for the variable', async () => {
    const files = { 'application.yml': 'port: ${PORT:3000}' };
    expect((await environmentOf({ files })).get('port')).toBe('3000');
    expect((await environmentOf({ files, env: { PORT: '80' } })).get('port')).toBe('80');
  });

  it('name what is unset, unless it may be part of a secret', async () => {
    const environment = await environmentOf({
      files: { 'application.yml': 'url: x${DB_HOST}\npassword: a${hunter2}b\na: ${b}\nb: ${a}' },
    });
    expect((await failureOf(() => environment.get('url'))).message).toMatch(
      /url \(application.yml:1\).*"DB_HOST" is not set/,
    );
    expect((await failureOf(() => environment.get('password'))).message).not.toMatch(/hunter2/i);
    expect((await failureOf(() => environment.get('a'))).message).toContain('a → b → a');
  });
});
