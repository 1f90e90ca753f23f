// Addresses in parts and the ssl properties, on real servers.
import { randomUUID } from 'node:crypto';
import { certificates } from './certificates.js';
import { probe } from './installations.js';
import { ask } from './redis-topologies.js';
import { REDIS_PACKAGES, REDIS_USERS } from './redis-users.js';
import { mariadb, PASSWORD, postgres, redis, type TestServer } from './servers.js';

const ODD = 'p@ss/w?rd#%41 :é&';
const { files, withPaths } = certificates();
const pathOf = (name) => withPaths(`=${name}`).slice(1);
const servers = {} as Record<'postgres' | 'mariadb' | 'redis' | 'mutual', TestServer>;
let process: ReturnType<typeof probe>;

beforeAll(async () => {
  const redisTls = (clients) => (path) => [
    '--tls-cert-file',
    `${path}/server.pem`,
    '--tls-key-file',
    `${path}/server.key`,
    '--tls-ca-cert-file',
    `${path}/ca.pem`,
    '--tls-auth-clients',
    clients,
  ];
  servers.postgres = await postgres({
    files,
    settings: (path) => [
      '-c',
      'ssl=on',
      '-c',
      `ssl_cert_file=${path}/server.pem`,
      '-c',
      `ssl_key_file=${path}/server.key`,
    ],
  });
  servers.mariadb = await mariadb(
    { files, settings: (path) => [`--ssl-cert=${path}/server.pem`, `--ssl-key=${path}/server.key`] },
    `SET NAMES utf8mb4;\nGRANT ALL ON shop.* TO odd@'127.0.0.1' IDENTIFIED BY '${ODD}';\n`,
  );
  servers.redis = await redis(
    {
      files,
      settings: (path) => [
        ...redisTls('no')(path),
        '--user',
        'odd',
        'on',
        `>${ODD.replace(' ', '')}`,
        '~*',
        '&*',
        '+@all',
      ],
    },
    true,
  );
  servers.mutual = await redis({ files, settings: redisTls('yes') }, true);
  process = probe('current', { ...REDIS_PACKAGES, '@nestjs/typeorm': '*', pg: '*', mysql2: '*' });
  await process.start({
    user: 'datasource',
    properties: { 'nest.datasource.url': servers.postgres.url },
    sql: [`CREATE ROLE odd LOGIN PASSWORD '${ODD}'`, 'SELECT 1'],
  });
}, 300_000);
afterAll(() => Promise.all([process.stop(), ...Object.values(servers).map((server) => server.kill())]));

/** What is set under `ssl`, and what comes of it. The certificate is for server.test, and not for 127.0.0.1. */
const TLS_CASES: [string, string, object, RegExp | null][] = [
  ['a path', 'server.test', { ca: pathOf('ca.pem') }, null],
  ['PEM text', 'server.test', { ca: files['ca.pem'] }, null],
  ['base64', 'server.test', { enabled: true, ca: Buffer.from(files['ca.pem']).toString('base64') }, null],
  ['no verification', '127.0.0.1', { verify: false }, null],
  ['no authority', 'server.test', { enabled: true }, /certificate is not trusted: set nest.\w+.ssl.ca/],
  ['another authority', 'server.test', { ca: pathOf('other-ca.pem') }, /certificate is not trusted/],
  ['another host', '127.0.0.1', { ca: pathOf('ca.pem') }, /certificate is for another host/],
  ['a missing file', 'server.test', { ca: 'missing.pem' }, /give PEM text, base64 of it, or the path/],
];

describe.each([
  ['datasource', 'postgres', 'postgres', 'SELECT ssl::text AS "Value" FROM pg_stat_ssl WHERE pid = pg_backend_pid()'],
  ['pool', 'postgres', 'postgres', 'SELECT ssl::text AS "Value" FROM pg_stat_ssl WHERE pid = pg_backend_pid()'],
  [
    'datasource',
    'mariadb',
    'shop',
    "SELECT IF(variable_value = '', 'false', 'true') AS Value FROM information_schema.session_status WHERE variable_name = 'ssl_cipher'",
  ],
] as const)('the %s on %s', (user, type, database, query) => {
  const parts = () => ({ type, host: '127.0.0.1', port: servers[type].port, username: 'odd', password: ODD, database });
  const start = (settings) => process.start({ user, properties: { 'nest.datasource': settings }, sql: [query] });

  it('connects from parts, with any character in the password', async () => {
    expect(await start(parts())).toEqual({ result: { Value: 'false' }, warnings: [] });
  });

  it('names the part that is wrong', async () => {
    expect((await start({ ...parts(), password: 'guessed' })).error.fix).toContain('correct nest.datasource.password');
    expect((await start({ ...parts(), database: 'missing' })).error.fix).toContain('nest.datasource.database');
  });

  it.each(TLS_CASES)('with TLS and %s', async (_, host, ssl, fix) => {
    const outcome = await start({ ...parts(), host, ssl });
    expect(outcome).toMatchObject(fix ? { error: { fix: expect.stringMatching(fix) } } : { result: { Value: 'true' } });
  });

  it('adds the ssl properties to a URL', async () => {
    expect((await start({ url: servers[type].url, 'ssl.verify': false })).result).toEqual({ Value: 'true' });
  });
});

describe.each(REDIS_USERS)('what is set under nest.redis reaches the %s', (user) => {
  const start = (settings, more = {}) =>
    process.start({
      user,
      key: randomUUID(),
      properties: { 'nest.redis': { 'connect-timeout': '1s', ...settings }, 'nest.throttle.limit': 5, ...more },
    });

  it.each(TLS_CASES)('with TLS and %s', async (_, host, ssl, fix) => {
    const outcome = await start({
      host,
      port: servers.redis.port,
      username: 'odd',
      password: ODD.replace(' ', ''),
      ssl,
    });
    expect(outcome).toMatchObject(fix ? { error: { fix: expect.stringMatching(fix) } } : { result: 'stored' });
  });

  it('with a client certificate', async () => {
    const ssl = { ca: files['ca.pem'], certificate: pathOf('client.pem'), key: pathOf('client.key') };
    expect((await start({ url: `redis://server.test:${servers.mutual.port}`, password: PASSWORD, ssl })).result).toBe(
      'stored',
    );
  });

  it('with a database of its own', async () => {
    const plain = await redis();
    try {
      await start(
        { host: '127.0.0.1', port: plain.port, password: PASSWORD, ...(user === 'redis' && { database: 3 }) },
        user === 'redis' ? {} : { [`nest.${user}.database`]: 3 },
      );
      expect((await ask(plain, 'info', 'keyspace')).match(/db\d+/g)).toEqual(['db3']);
    } finally {
      await plain.kill();
    }
  });
});
