import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder } from '../support/folder.js';

/**
 * Two throwaway certificate authorities, `ca` and `other-ca`. The first has signed a client's certificate, and a
 * server's that is for `names`. By default those leave out `127.0.0.1`.
 */
export function certificates(names = 'DNS:server.test,DNS:localhost,IP:::1') {
  const cwd = folder();
  const create = (name: string, ...more: string[]) => {
    const key = ['-newkey', 'rsa:2048', '-nodes', '-keyout', `${name}.key`];
    const args = ['req', '-x509', ...key, '-out', `${name}.pem`, '-days', '2', '-subj', `/CN=${name}`, ...more];
    execFileSync('openssl', args, { cwd, stdio: 'pipe' });
  };
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
  create('ca');
  create('other-ca');
  create('server', ...signed, '-addext', `subjectAltName=${names}`);
  create('client', ...signed);
  const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
  return {
    /** What a server needs. */
    files: Object.fromEntries(['ca.pem', 'server.pem', 'server.key'].map((name) => [name, read(name)])),
    /** Replaces each name of a file in a query, such as `ca.pem`, with its path. */
    withPaths: (query: string) => query.replace(/(?<==)[\w-]+\.(?:pem|key)/g, (name) => join(cwd, name)),
  };
}
