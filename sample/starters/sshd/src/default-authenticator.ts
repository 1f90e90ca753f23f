import { createHash, timingSafeEqual } from 'node:crypto';
import { AutoConfigError } from 'nestjs-autoconfig';
import { parseAuthorizedKeys } from './authorized-keys.js';
import type { SshAuthenticator } from './ssh-authenticator.js';
import type { SshdProperties } from './sshd.properties.js';

/** Lets in the one user of the properties, by password, by key, or by either. */
export function defaultAuthenticator({ username, password, authorizedKeys }: SshdProperties): SshAuthenticator {
  const keys = parseAuthorizedKeys(authorizedKeys ?? '');
  if (!password && keys.length === 0) {
    throw new AutoConfigError({
      code: 'AUTOCONFIG_SSHD_NO_CREDENTIALS',
      summary: 'Nobody could log in to the SSH server, which has no default password',
      culprit: 'sshd.password',
      fix: 'set sshd.password (SSHD_PASSWORD) or sshd.authorized-keys, provide an SshAuthenticator, or set sshd.enabled=false',
    });
  }
  // Every comparison is made, so the time taken does not tell which one failed.
  const accepts = (name: string, given: string | Buffer, known: (string | Buffer)[]): boolean =>
    [same(name, username), known.filter((one) => same(given, one)).length > 0].every(Boolean);
  return {
    acceptsPassword: password ? (name, given) => accepts(name, given, [password]) : undefined,
    acceptsKey: keys.length > 0 ? (name, given) => accepts(name, given, keys) : undefined,
  };
}

/** Digests have one length, which timingSafeEqual needs, and which hides the length of the secret. */
function same(left: string | Buffer, right: string | Buffer): boolean {
  return timingSafeEqual(createHash('sha256').update(left).digest(), createHash('sha256').update(right).digest());
}
