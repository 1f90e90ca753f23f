import { IsIn, IsOptional, Min } from 'class-validator';
import { ConfigurationProperties, Property } from '../../index.js';

type Algorithm =
  'HS256' | 'HS384' | 'HS512' | 'RS256' | 'RS384' | 'RS512' | 'ES256' | 'ES384' | 'ES512' | 'PS256' | 'PS384' | 'PS512';
const ALGORITHMS = ['HS', 'RS', 'ES', 'PS'].flatMap((family) => [256, 384, 512].map((bits) => family + bits));

@ConfigurationProperties('nest.jwt')
export class JwtProperties {
  /** Whether a JwtService is provided, once a secret or a key is set. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Signs and verifies. There is no default. */
  @Property({ type: String, secret: true }) secret?: string;
  /** Signs, in place of a secret. PEM, or base64 of PEM. */
  @Property({ type: String, secret: true }) privateKey?: string;
  /** Verifies, in place of a secret. PEM, or base64 of PEM. */
  @Property({ type: String }) publicKey?: string;
  /** The one algorithm that is used and accepted. Default: HS256 with a secret, RS256 with RSA keys, and that of the curve with EC keys. */
  @IsOptional() @IsIn(ALGORITHMS) @Property({ type: String }) algorithm?: Algorithm;
  /** How long a token is valid, with a unit, such as 15m. Default: for ever. */
  @IsOptional()
  @Min(1000, { message: '$property must be 1s or more' })
  @Property({ type: 'duration' })
  expiresIn?: number;
  /** Put into each token, and required of each. */
  @Property({ type: String }) issuer?: string;
  /** Put into each token, and required of each. */
  @Property({ type: String }) audience?: string;
}
