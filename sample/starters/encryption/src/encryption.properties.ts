import { IsIn, Matches } from 'class-validator';
import { ConfigurationProperties, Property } from 'nestjs-autoconfig';

const KEY = /^(?:[\da-f]{64}|[\w+/-]{43}=?)$/i;

@ConfigurationProperties('encryption')
export class EncryptionProperties {
  /** Whether an EncryptionService is provided. */
  enabled: boolean = true;
  /** The key: 32 random bytes in base64 or hex, as `openssl rand -base64 32` prints them. Required. */
  @Matches(KEY, { message: '$property must be 32 bytes in base64 or hex, as "openssl rand -base64 32" prints them' })
  @Property({ secret: true })
  secretKey!: string;
  /** How an encrypted message is written as text. */
  @IsIn(['base64url', 'base64', 'hex']) encoding: 'base64url' | 'base64' | 'hex' = 'base64url';
}
