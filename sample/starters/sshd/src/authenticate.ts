import { Logger } from '@nestjs/common';
import ssh2 from 'ssh2';
import type { SshAuthenticator } from './ssh-authenticator.js';

/** Answers a connection's attempts to log in. Calls `onLogin` when one succeeds. */
export function authenticate(
  connection: ssh2.Connection,
  authenticator: SshAuthenticator,
  maxAttempts: number,
  onLogin: (username: string) => void,
): void {
  const methods: ssh2.AuthenticationType[] = [];
  if (authenticator.acceptsKey) methods.push('publickey');
  if (authenticator.acceptsPassword) methods.push('password');
  let refusals = 0;
  let username: string;

  connection.on('authentication', async (attempt) => {
    if (refusals < maxAttempts && (await isAccepted(attempt, authenticator))) {
      username = attempt.username;
      return attempt.accept();
    }
    // A client opens with "none" to learn the methods.
    if (attempt.method !== 'none') refusals += 1;
    if (refusals < maxAttempts) attempt.reject(methods);
    else connection.end();
  });
  connection.once('ready', () => onLogin(username));
}

async function isAccepted(attempt: ssh2.AuthContext, authenticator: SshAuthenticator): Promise<boolean> {
  try {
    // A request to change the password brings an object in its place.
    if (attempt.method === 'password' && typeof attempt.password === 'string') {
      return (await authenticator.acceptsPassword?.(attempt.username, attempt.password)) === true;
    }
    if (attempt.method !== 'publickey') return false;
    return (await authenticator.acceptsKey?.(attempt.username, attempt.key.data)) === true && isProven(attempt);
  } catch (error) {
    // Its message might quote the password.
    const kind = error instanceof Error ? error.name : 'an error';
    new Logger('Sshd').error(
      `A login was refused because the SshAuthenticator threw ${kind}: catch it there to see why`,
    );
    return false;
  }
}

function isProven({ key, blob, signature, hashAlgo }: ssh2.PublicKeyAuthContext): boolean {
  // With no signature the client only asks whether the key would do, and accepting logs nobody in.
  if (!signature) return true;
  const parsed = ssh2.utils.parseKey(key.data);
  // Despite its type, verify() can give an Error, which is truthy.
  return blob !== undefined && 'verify' in parsed && parsed.verify(blob, signature, hashAlgo) === true;
}
