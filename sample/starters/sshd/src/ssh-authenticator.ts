/**
 * Decides who may log in. Provide the token yourself to replace the default, which reads the `sshd` properties.
 * Clients are offered only the methods that it has. Anything but `true`, an error included, is a refusal.
 */
export abstract class SshAuthenticator {
  acceptsPassword?(username: string, password: string): boolean | Promise<boolean>;

  /**
   * Whether the key is one of the user's. The server itself checks that the client holds the private key.
   *
   * @param key The bytes that an authorized_keys line has in base64.
   */
  acceptsKey?(username: string, key: Buffer): boolean | Promise<boolean>;
}
