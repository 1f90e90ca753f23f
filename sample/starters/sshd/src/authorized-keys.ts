import { AutoConfigError } from 'nestjs-autoconfig';
import ssh2 from 'ssh2';

/** The keys of an authorized_keys text. A line with options is an error, since ignoring `from=` would let more in. */
export function parseAuthorizedKeys(text: string): Buffer[] {
  return text.split(/\r\n?|\n/).flatMap((untrimmed, index) => {
    const line = untrimmed.trim();
    if (line === '' || line.startsWith('#')) return [];
    const key = ssh2.utils.parseKey(line);
    if ('getPublicSSH' in key) return [key.getPublicSSH()];
    throw new AutoConfigError({
      code: 'AUTOCONFIG_SSHD_INVALID_KEY',
      summary: `Line ${index + 1} of sshd.authorized-keys is not an Ed25519, ECDSA or RSA public key`,
      culprit: 'sshd.authorized-keys',
      fix: 'copy the line from a .pub file, with no options before it',
    });
  });
}
