import { createCipheriv, createDecipheriv, createSecretKey, randomBytes, type KeyObject } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DecryptionError } from './decryption.error.js';
import { EncryptionProperties } from './encryption.properties.js';

const ALGORITHM = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts text with AES-256-GCM. A message is a random nonce, the ciphertext and the tag, in that order. */
@Injectable()
export class EncryptionService {
  // A private field, so that logging the service does not show it.
  readonly #key: KeyObject;
  private readonly encoding: EncryptionProperties['encoding'];

  constructor({ secretKey, encoding }: EncryptionProperties) {
    this.#key = createSecretKey(Buffer.from(secretKey, secretKey.length === 64 ? 'hex' : 'base64'));
    this.encoding = encoding;
  }

  /**
   * Gives a different message each time. A `context` is not stored, and `decrypt` needs the same one, so a message
   * cannot be moved to another record.
   *
   * @example encryption.encrypt(iban, `customer ${id}`)
   */
  encrypt(text: string, context = ''): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(ALGORITHM, this.#key, nonce, { authTagLength: TAG_BYTES });
    cipher.setAAD(Buffer.from(context));
    const ciphertext = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    return Buffer.concat([nonce, ciphertext, cipher.getAuthTag()]).toString(this.encoding);
  }

  /** @throws DecryptionError if the message was changed, or was made with another key, encoding or context. */
  decrypt(message: string, context = ''): string {
    const bytes = this.decode(message);
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(ALGORITHM, this.#key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(context));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
    } catch {
      throw new DecryptionError(
        'The message was changed, or was encrypted with another key or context: check encryption.secret-key',
      );
    }
  }

  private decode(message: string): Buffer {
    const bytes = Buffer.from(typeof message === 'string' ? message : '', this.encoding);
    // Buffer.from skips what it cannot read, which would let a changed message pass.
    if (bytes.length >= NONCE_BYTES + TAG_BYTES && bytes.toString(this.encoding) === message) return bytes;
    throw new DecryptionError(
      `This is not a whole message in ${this.encoding}: pass what encrypt() gave, and check encryption.encoding`,
    );
  }
}
