// What a Redis URL does for each of its four users on real servers, with ioredis 6 and 5, and BullMQ 6 and 5.
import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { certificates } from './certificates.js';
import { INSTALLATIONS, probe } from './installations.js';
import { REDIS_PACKAGES } from './redis-users.js';
import { PASSWORD, redis, type TestServer } from './servers.js';

const NOT_TRUSTED = /certificate is not trusted: add sslrootcert/;
const { files, withPaths } = certificates();
const servers = {} as Record<'plain' | 'tls' | 'mutual', TestServer>;

beforeAll(async () => {
  const withTls = (clients: string) => {
    const settings = (path) => [
      ...['--tls-cert-file', `${path}/server.pem`, '--tls-key-file', `${path}/server.key`],
      ...['--tls-ca-cert-file', `${path}/ca.pem`, '--tls-auth-clients', clients],
    ];
    return redis({ files, settings }, true);
  };
  servers.plain = await redis({ settings: () => ['--bind', '127.0.0.1', '::1'] });
  servers.tls = await withTls('no');
  servers.mutual = await withTls('yes');
});
afterAll(() => Promise.all(Object.values(servers).map((server) => server.kill())));

/** The databases of the plain server that hold a key with this text in it. */
async function databasesWith(key: string) {
  const client = new Redis(servers.plain.url);
  const found = [];
  for (let database = 0; database < 16; database++) {
    await client.select(database);
    if ((await client.keys(`*${key}*`)).length > 0) found.push(database);
  }
  client.disconnect();
  return found;
}

describe.each(INSTALLATIONS)('with the %s packages', (installation) => {
  let process: ReturnType<typeof probe>;
  beforeAll(() => void (process = probe(installation, REDIS_PACKAGES)), 300_000);
  afterAll(() => process.stop());

  /** In `url`, PORT stands for the server's port, and PW for its password. */
  const start = async (user: string, server: keyof typeof servers, url: string, more = {}) => {
    const key = randomUUID();
    const properties = {
      'nest.redis.url': withPaths(url.replace('PORT', `${servers[server].port}`).replace('PW', PASSWORD)),
      [`nest.${user}.connect-timeout`]: '1s',
      ...(user === 'throttle' && { 'nest.throttle.limit': 5 }),
    };
    const answer = await process.start({ user, key, properties, ...more });
    return { ...answer, key, outcome: answer.error ? (answer.error.fix ?? answer.error.message) : answer.result };
  };

  describe.each(['redis', 'cache', 'queue', 'throttle'])('nest.%s', (user) => {
    // The servers with TLS have no other port, so whatever is stored there was encrypted.
    it.each([
      ['tls', 'rediss://:PW@server.test:PORT?sslrootcert=ca.pem', 'stored'],
      ['tls', 'redis://:PW@server.test:PORT?ssl=true&ssl_ca_certs=ca.pem', 'stored'],
      ['tls', 'rediss://:PW@server.test:PORT', NOT_TRUSTED],
      ['tls', 'redis://:PW@server.test:PORT?tls=true', NOT_TRUSTED],
      ['tls', 'rediss://:PW@server.test:PORT?ssl_cert_reqs=none', NOT_TRUSTED],
      ['tls', 'rediss://:PW@server.test:PORT?sslrootcert=other-ca.pem', NOT_TRUSTED],
      ['tls', 'rediss://:PW@wrong.test:PORT?sslrootcert=ca.pem', /certificate is for another host/],
      ['tls', 'rediss://:PW@127.0.0.1:PORT?sslrootcert=ca.pem', /certificate is for another host/],
      ['tls', 'redis://:PW@server.test:PORT', /rediss:\/\//],
      ['mutual', 'rediss://:PW@server.test:PORT?sslrootcert=ca.pem&sslcert=client.pem&sslkey=client.key', 'stored'],
      ['mutual', 'rediss://:PW@server.test:PORT?sslrootcert=ca.pem', /wants a client certificate/],
      ['plain', 'rediss://:PW@server.test:PORT', /has TLS on that port/],
      ['plain', 'redis://:wrong-one@127.0.0.1:PORT', /refused the user name or the password/],
      ['plain', 'redis://:"PW"@127.0.0.1:PORT', /password has quotes around it/],
      ['plain', 'redis://127.0.0.1:PORT', /has no password/],
    ] as const)('on the %s server, %s gives %s', async (server, url, expected) => {
      const { outcome, error } = await start(user, server, url);
      expect(outcome).toMatch(expected);
      expect(error?.message ?? '').not.toMatch(new RegExp(`wrong-one|${PASSWORD}`));
    });

    it.each([
      ['redis://127.0.0.1:PORT?db=3&password=PW', 3],
      ['redis://default:PW@[::1]:PORT/4', 4],
      ['redis://:PW@server.test:PORT/5?family=0&connectionName=shop', 5],
    ])('%s stores in database %d', async (url, database) => {
      const { outcome, key, warnings } = await start(user, 'plain', url);
      expect([outcome, warnings, await databasesWith(key)]).toEqual(['stored', [], [database]]);
    });

    it('refuses a database that is out of range, and stores nothing in another', async () => {
      const { outcome, key } = await start(user, 'plain', 'redis://:PW@127.0.0.1:PORT/99');
      expect([outcome, await databasesWith(key)]).toEqual([expect.stringMatching('does not offer that database'), []]);
    });

    it('names a parameter that has no effect, once', async () => {
      const { outcome, warnings } = await start(user, 'plain', 'redis://:PW@127.0.0.1:PORT?pool=5');
      expect([outcome, warnings]).toEqual(['stored', [expect.stringContaining('has no effect: pool.')]]);
    });

    it('follows NODE_TLS_REJECT_UNAUTHORIZED, unless the URL asks for verification in words', async () => {
      const more = { variables: { NODE_TLS_REJECT_UNAUTHORIZED: '0' } };
      const url = 'rediss://:PW@server.test:PORT';
      expect((await start(user, 'tls', url, more)).outcome).toBe('stored');
      expect((await start(user, 'tls', `${url}?sslmode=verify-full`, more)).outcome).toMatch(NOT_TRUSTED);
    });
  });

  it.each([
    ['', { ca: files['ca.pem'] }, 'stored'],
    ['', { rejectUnauthorized: false }, 'stored'],
    ['?sslmode=verify-full', { rejectUnauthorized: false }, NOT_TRUSTED],
  ])('rediss://…%s beside a customizer (case %#)', async (query, tls, expected) => {
    const { outcome } = await start('redis', 'tls', `rediss://:PW@server.test:PORT${query}`, { customized: { tls } });
    expect(outcome).toMatch(expected);
  });

  it.each([
    ['cache', 'the cache'],
    ['queue', 'the queues'],
  ])('says that keyPrefix has no effect on nest.%s', async (user, name) => {
    const { outcome, warnings } = await start(user, 'plain', 'redis://:PW@127.0.0.1:PORT?keyPrefix=shop:');
    expect([outcome, warnings]).toEqual(['stored', [expect.stringContaining(`no effect on ${name}: keyPrefix`)]]);
  });
});
