// What the URL of a data source does on real servers, with TypeORM 1 and 0.3.
import { mkdirSync, chmodSync } from 'node:fs';
import { certificates } from './certificates.js';
import { INSTALLATIONS, probe } from './installations.js';
import { mariadb, PASSWORD, postgres, type TestServer } from './servers.js';

const OLDER = { '@nestjs/typeorm': '11', typeorm: '0.3', pg: '8', mysql2: '3' };
const NOT_TRUSTED = /certificate is not trusted: add sslrootcert/;
const OTHER_HOST = /certificate is for another host/;
const { files, withPaths } = certificates();

let servers: Record<'pg' | 'plainPg' | 'maria' | 'plainMaria', TestServer>;
let socketFolder: string;
let mariaSocket: string;

beforeAll(async () => {
  servers = {} as typeof servers;
  servers.pg = await postgres({
    files: {
      ...files,
      'hba.conf': `hostssl template1 all all scram-sha-256 clientcert=verify-ca
        host postgres,missing all all scram-sha-256\nlocal all all scram-sha-256`,
    },
    settings(path) {
      mkdirSync((socketFolder = `${path}/project:region:instance`));
      chmodSync(socketFolder, 0o777);
      const tls = [`ssl_cert_file=${path}/server.pem`, `ssl_key_file=${path}/server.key`, `ssl_ca_file=${path}/ca.pem`];
      const more = ['ssl=on', `hba_file=${path}/hba.conf`, 'listen_addresses=127.0.0.1,::1'];
      return [...tls, ...more, `unix_socket_directories=${socketFolder}`].flatMap((setting) => ['-c', setting]);
    },
  });
  servers.maria = await mariadb(
    {
      files,
      settings(path) {
        mariaSocket = `${path}/socket`;
        const tls = [`--ssl-cert=${path}/server.pem`, `--ssl-key=${path}/server.key`, `--ssl-ca=${path}/ca.pem`];
        return [...tls, '--bind-address=127.0.0.1,::1'];
      },
    },
    [`shop@'::1'`, 'shop@localhost', `'shop@eu'@'127.0.0.1'`, `certified@'127.0.0.1'`]
      .map((user) => `GRANT ALL ON shop.* TO ${user} IDENTIFIED BY '${PASSWORD}'`)
      .map((grant) => `${grant}${grant.includes('certified') ? ' REQUIRE X509' : ''};\n`)
      .join(''),
  );
  servers.plainPg = await postgres();
  servers.plainMaria = await mariadb();
});
afterAll(() => Promise.all(Object.values(servers).map((server) => server.kill())));

describe.each(INSTALLATIONS)('with the %s packages', (installation) => {
  let process: ReturnType<typeof probe>;
  beforeAll(() => void (process = probe(installation, OLDER)), 300_000);
  afterAll(() => process.stop());

  const start = (url: string, { properties, ...more }: any = {}) =>
    process.start({ user: 'datasource', properties: { 'nest.datasource': { url, ...properties } }, ...more });
  const urlOf = (server: TestServer, query = '', host = 'server.test') =>
    `${server.url.replace('127.0.0.1', host)}?${withPaths(query)}`;
  /** Gives whether the server says that the connection is encrypted, or the fix of the error. */
  const outcome = async (url: string, more = {}) => {
    const sql = url.startsWith('postgres')
      ? 'SELECT ssl AS "Value" FROM pg_stat_ssl WHERE pid = pg_backend_pid()'
      : "SHOW SESSION STATUS LIKE 'Ssl_cipher'";
    const { result, error } = await start(url, { sql: [sql], ...more });
    return error ? (error.fix ?? error.message) : result.Value ? 'encrypted' : 'plain';
  };

  describe('PostgreSQL', () => {
    it.each([
      ['', 'plain'],
      ['sslmode=disable', 'plain'],
      ['ssl=false', 'plain'],
      ['sslmode=no-verify', 'encrypted'],
      ['ssl=no-verify', 'encrypted'],
      ['uselibpqcompat=true&sslmode=require', 'encrypted'],
      ['sslmode=verify-full&sslrootcert=ca.pem', 'encrypted'],
      ['sslmode=require&channel_binding=require&sslrootcert=ca.pem', 'encrypted'],
      ['sslrootcert=ca.pem', 'encrypted'],
      ['sslaccept=strict&sslcert=ca.pem', 'encrypted'],
      ['sslmode=require', NOT_TRUSTED],
      ['sslmode=prefer', NOT_TRUSTED],
      ['sslmode=verify-ca', NOT_TRUSTED],
      ['ssl=true', NOT_TRUSTED],
      ['ssl-mode=REQUIRED', NOT_TRUSTED],
      ['sslaccept=strict', NOT_TRUSTED],
      ['sslmode=require&ssl=no-verify', NOT_TRUSTED],
      ['sslmode=require&sslaccept=accept_invalid_certs', NOT_TRUSTED],
      ['sslmode=verify-full&sslrootcert=system', NOT_TRUSTED],
      ['sslmode=verify-full&sslrootcert=other-ca.pem', NOT_TRUSTED],
      ['uselibpqcompat=true&sslmode=require&sslrootcert=other-ca.pem', NOT_TRUSTED],
    ])('?%s gives %s', async (query, expected) => expect(await outcome(urlOf(servers.pg, query))).toMatch(expected));

    it.each([
      ['wrong.test', 'sslmode=verify-full', OTHER_HOST],
      ['wrong.test', 'sslmode=verify-ca', OTHER_HOST],
      ['wrong.test', 'uselibpqcompat=true&sslmode=verify-ca', 'encrypted'],
      ['127.0.0.1', 'sslmode=verify-full', OTHER_HOST],
    ])('at %s with ?%s gives %s', async (host, query, expected) => {
      expect(await outcome(urlOf(servers.pg, `${query}&sslrootcert=ca.pem`, host))).toMatch(expected);
    });

    it.each([
      ['', { customized: { ssl: { rejectUnauthorized: false } } }, 'encrypted'],
      ['sslmode=require', { customized: { ssl: { ca: files['ca.pem'] } } }, 'encrypted'],
      ['sslmode=require', { customized: { ssl: { rejectUnauthorized: false } } }, NOT_TRUSTED],
      ['sslmode=require', { customized: { extra: { ssl: false } } }, NOT_TRUSTED],
      ['', { variables: { PGSSLMODE: 'require' } }, NOT_TRUSTED],
      ['sslmode=require', { variables: { NODE_TLS_REJECT_UNAUTHORIZED: '0' } }, 'encrypted'],
      ['sslmode=verify-full', { variables: { NODE_TLS_REJECT_UNAUTHORIZED: '0' } }, NOT_TRUSTED],
    ])('?%s beside a customizer or a variable (case %#)', async (query, more, expected) => {
      expect(await outcome(urlOf(servers.pg, query), more)).toMatch(expected);
    });

    it('presents a client certificate, and says so when the server wants one or wants TLS', async () => {
      const at = (query) => outcome(urlOf(servers.pg, query).replace('/postgres?', '/template1?'));
      expect(await at('sslrootcert=ca.pem&sslcert=client.pem&sslkey=client.key')).toBe('encrypted');
      expect(await at('sslrootcert=ca.pem')).toMatch('wants a client certificate');
      expect(await at('')).toMatch('does not accept this client without TLS');
    });

    it('does not go on without TLS', async () => {
      expect(await outcome(urlOf(servers.plainPg, 'sslmode=require'))).toMatch('has no TLS on that port');
    });

    it('is reached at an IPv6 address, and through a socket folder with colons', async () => {
      const { port } = servers.pg;
      const sql = ['SELECT inet_server_addr() AS address'];
      const addressAt = async (url) => (await start(url, { sql })).result;
      expect(await addressAt(urlOf(servers.pg, '', '[::1]'))).toEqual({ address: '::1' });
      for (const rest of [
        `/postgres?host=${socketFolder}&port=${port}`,
        `${encodeURIComponent(socketFolder)}:${port}/postgres`,
      ])
        expect(await addressAt(`postgres://shop:${PASSWORD}@${rest}`)).toEqual({ address: null });
    });

    it('applies the parameters of the driver, and names the others once', async () => {
      const query = 'application_name=api@eu&statement_timeout=7000&options=-c%20work_mem%3D5MB&connection_limit=3';
      const settings = ['application_name', 'statement_timeout', 'work_mem'].map(
        (name) => `current_setting('${name}')`,
      );
      expect(await start(urlOf(servers.pg, query), { sql: [`SELECT ARRAY[${settings}] AS "all"`] })).toEqual({
        result: { all: ['api@eu', '7s', '5MB'] },
        warnings: [expect.stringMatching(/^nest.datasource.url .* has no effect: connection_limit\./)],
      });
    });

    it('keeps entities and plain SQL in the schema of ?schema=', async () => {
      const schema = `Shop ${installation}`;
      await start(urlOf(servers.pg), { sql: [`CREATE SCHEMA "${schema}"`] });
      const url = urlOf(servers.pg, `schema=${encodeURIComponent(schema)}`);
      const sql = ["SELECT current_schema() AS name, to_regclass('public.memo') AS stray, (SELECT count(*) FROM memo)"];
      expect(await start(url, { properties: { synchronize: true }, sql })).toEqual({
        result: { name: schema, stray: null, count: '0' },
        warnings: [],
      });
      expect(await start(`${url}&pgbouncer=true`, { sql: ['SELECT current_schema() AS name'] })).toEqual({
        result: { name: 'public' },
        warnings: [expect.stringContaining('not for SQL that you write yourself')],
      });
    });
  });

  describe('MariaDB', () => {
    it.each([
      ['', 'plain'],
      ['ssl-mode=DISABLED', 'plain'],
      ['ssl=false', 'plain'],
      ['ssl-mode=PREFERRED', 'encrypted'],
      ['ssl-mode=REQUIRED', 'encrypted'],
      ['sslmode=require', 'encrypted'],
      ['sslaccept=accept_invalid_certs', 'encrypted'],
      ['ssl={"rejectUnauthorized":false}', 'encrypted'],
      ['ssl=true&sslrootcert=ca.pem', 'encrypted'],
      ['ssl-mode=VERIFY_IDENTITY&ssl-ca=ca.pem', 'encrypted'],
      ['sslaccept=strict&sslcert=ca.pem', 'encrypted'],
      ['ssl=true', NOT_TRUSTED],
      ['useSSL=true', NOT_TRUSTED],
      ['sslaccept=strict', NOT_TRUSTED],
      ['ssl={"rejectUnauthorized":true}', NOT_TRUSTED],
      ['ssl={}&ssl-mode=REQUIRED', NOT_TRUSTED],
      ['ssl=Amazon RDS', NOT_TRUSTED],
      ['ssl-mode=VERIFY_CA', NOT_TRUSTED],
      ['ssl-mode=REQUIRED&ssl-ca=other-ca.pem', NOT_TRUSTED],
      ['ssl-mode=VERIFY_IDENTITY&ssl-ca=other-ca.pem', NOT_TRUSTED],
    ])('?%s gives %s', async (query, expected) => expect(await outcome(urlOf(servers.maria, query))).toMatch(expected));

    it.each([
      ['wrong.test', 'ssl-mode=VERIFY_CA', 'encrypted'],
      ['wrong.test', 'ssl-mode=VERIFY_IDENTITY', OTHER_HOST],
      ['wrong.test', 'sslaccept=strict', OTHER_HOST],
      ['127.0.0.1', 'ssl-mode=VERIFY_IDENTITY', OTHER_HOST],
    ])('at %s with ?%s gives %s', async (host, query, expected) => {
      expect(await outcome(urlOf(servers.maria, `${query}&ssl-ca=ca.pem`, host))).toMatch(expected);
    });

    it.each([
      ['ssl-mode=REQUIRED', { ca: files['ca.pem'] }, 'encrypted'],
      ['ssl-mode=REQUIRED', {}, NOT_TRUSTED],
      ['ssl=true', { rejectUnauthorized: false }, 'encrypted'],
      ['sslaccept=strict', { rejectUnauthorized: false }, NOT_TRUSTED],
    ])('?%s beside a customizer (case %#)', async (query, ssl, expected) => {
      expect(await outcome(urlOf(servers.maria, query), { customized: { ssl } })).toMatch(expected);
    });

    it('presents a client certificate', async () => {
      const at = (query) => outcome(urlOf(servers.maria, query).replace('//shop', '//certified'));
      expect(await at('ssl-ca=ca.pem&ssl-cert=client.pem&ssl-key=client.key')).toBe('encrypted');
      expect(await at('ssl-ca=ca.pem')).toMatch('refused the user name or the password');
    });

    it('goes on without TLS only if the URL merely prefers it, and warns', async () => {
      expect(await outcome(urlOf(servers.plainMaria, 'ssl-mode=REQUIRED'))).toMatch('has no TLS on that port');
      expect(await start(urlOf(servers.plainMaria, 'ssl-mode=PREFERRED'))).toEqual({
        result: expect.anything(),
        warnings: [expect.stringContaining('the connection is not encrypted')],
      });
    });

    it('is reached at an IPv6 address, through a socket, and as a user with an @', async () => {
      const sql = ['SELECT CURRENT_USER() AS name'];
      const userAt = async (url, properties?) => (await start(url, { sql, properties })).result?.name;
      expect(await userAt(urlOf(servers.maria, '', '[::1]'))).toBe('shop@::1');
      expect(await userAt(urlOf(servers.maria, `socket=${mariaSocket}`))).toBe('shop@localhost');
      const url = `mysql://shop@eu@127.0.0.1:${servers.maria.port}/shop`;
      expect(await userAt(url, { password: PASSWORD })).toBe('shop@eu@127.0.0.1');
    });

    it('applies the parameters of the driver, and names the others once', async () => {
      const sql = ['SELECT @@character_set_client AS charset, DATE("2020-01-02") AS day'];
      expect(await start(urlOf(servers.maria, 'charset=latin1&dateStrings=true&reconnect=true'), { sql })).toEqual({
        result: { charset: 'latin1', day: '2020-01-02' },
        warnings: [expect.stringContaining('has no effect: reconnect.')],
      });
    });
  });

  describe.each(['pg', 'maria'] as const)('a failed connection to %s', (name) => {
    it.each([
      [`:${PASSWORD}`, ':wrong-one', {}, /refused the user name or the password: correct nest.datasource.url/],
      [`:${PASSWORD}`, '', {}, /nest.datasource.url has no password/],
      ['', '', { password: 'wrong-one' }, /correct nest.datasource.password$/],
      ['', '', { password: `"${PASSWORD}"` }, /password has quotes around it/],
      [/\w+$/, 'missing', {}, /create that database/],
    ])('has its own fix (case %#)', async (part, replacement, properties, fix) => {
      const { error } = await start(servers[name].url.replace(part, replacement), { properties });
      expect(error).toMatchObject({ code: 'AUTOCONFIG_CONNECTION_FAILED', fix: expect.stringMatching(fix) });
      expect(error.message).not.toMatch(new RegExp(`wrong-one|${PASSWORD}`));
    });
  });
});
