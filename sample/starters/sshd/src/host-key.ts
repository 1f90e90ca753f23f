import { generateKeyPairSync } from 'node:crypto';
import { Logger } from '@nestjs/common';
import { AutoConfigError } from 'nestjs-autoconfig';
import ssh2 from 'ssh2';
import type { SshdProperties } from './sshd.properties.js';

/** The configured host key, once it is known to be usable, or else a new one. */
export function hostKeyOf({ hostKey, hostKeyPassphrase }: SshdProperties): ssh2.EncryptedPrivateKey {
  if (!hostKey) {
    new Logger('Sshd').warn('sshd.host-key is not set, so clients will see another host key after each start');
    // Not ssh2's Ed25519 generator, which writes an unreadable key whenever the first byte is zero.
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
    return { key: privateKey.export({ type: 'sec1', format: 'pem' }) };
  }
  const decoded = Buffer.from(hostKey, 'base64').toString();
  const key = decoded.includes('-----BEGIN ') ? decoded : hostKey;
  const parsed = ssh2.utils.parseKey(key, hostKeyPassphrase);
  if (parsed && 'isPrivateKey' in parsed && parsed.isPrivateKey()) return { key, passphrase: hostKeyPassphrase };
  throw new AutoConfigError({
    code: 'AUTOCONFIG_SSHD_INVALID_KEY',
    summary: 'sshd.host-key cannot be read as a private key',
    culprit: 'sshd.host-key',
    fix: 'set it to the text of a key from "ssh-keygen -t ed25519", and set sshd.host-key-passphrase if it has one',
  });
}
