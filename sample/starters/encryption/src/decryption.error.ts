/** A message was refused. The error holds neither the message nor the key. */
export class DecryptionError extends Error {
  override readonly name = 'DecryptionError';
}
