import { IsInt, IsNotEmpty, Max, Min } from 'class-validator';
import { ConfigurationProperties, Property } from 'nestjs-autoconfig';

@ConfigurationProperties('sshd')
export class SshdProperties {
  /** Whether the server runs. */
  enabled: boolean = true;
  /** The address to listen on. The default is reachable from this machine only. */
  @IsNotEmpty() host: string = '127.0.0.1';
  /** The port to listen on. 0 takes a free one. */
  @IsInt() @Min(0) @Max(65535) port: number = 2222;
  /** The one user that the default authenticator lets in. */
  @IsNotEmpty() username: string = 'admin';
  /** That user's password. Without one, passwords are not accepted. */
  @Property({ secret: true }) password?: string;
  /** That user's public keys, one on each line, as in an authorized_keys file without options. */
  @Property() authorizedKeys?: string;
  /** The text of the server's private key. Without one, each start makes a new key. */
  @Property({ secret: true }) hostKey?: string;
  /** The passphrase of the host key, if it is encrypted. */
  @Property({ secret: true }) hostKeyPassphrase?: string;
  /** A connection that has not logged in after this long is closed. */
  @Min(1) @Max(2 ** 31 - 1) @Property({ type: 'duration' }) loginTimeout: number = 30_000;
  /** A connection is closed after this many refused passwords and keys. */
  @IsInt() @Min(1) maxAuthAttempts: number = 6;
  /** What the default shell shows before each command. */
  prompt: string = '> ';
}
