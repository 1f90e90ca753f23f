import { Min } from 'class-validator/cjs/decorator/number/Min.js';
import { Property } from '../../index.js';

export class SslSettings {
  /** Whether the connection is encrypted. Default: true once another ssl property is set. */
  @Property({ type: Boolean }) enabled?: boolean;
  /** Whether the server's certificate must be signed by a trusted authority, and be for its host. */
  @Property({ type: Boolean }) verify: boolean = true;
  /** The certificate authority to trust: a path, PEM text, or base64 of it. */
  @Property({ type: String }) ca?: string;
  /** A client certificate, in the same forms. */
  @Property({ type: String }) certificate?: string;
  /** Its private key, in the same forms. */
  @Property({ type: String, secret: true }) key?: string;
}

/** The properties that `ServerUrl.read()` reads, but for `url` and `database`, which a subclass describes for its server. */
export class ConnectionProperties {
  /** The server's name or address, in place of a URL. */
  @Property({ type: String }) host?: string;
  /** Its port. Default: the usual one. */
  @Property({ type: Number }) port?: number;
  /** Takes the place of the user name in a URL. */
  @Property({ type: String }) username?: string;
  /** Takes the place of the password in a URL. It may hold any character. */
  @Property({ type: String, secret: true }) password?: string;
  @Property({ type: SslSettings }) ssl: SslSettings = new SslSettings();
  /** How long the start-up keeps trying to reach the server. */
  @Min(1) @Property({ type: 'duration' }) connectTimeout: number = 5000;
}
