import { JwtModule, JwtService, type JwtModuleOptions } from '@nestjs/jwt';
import { IsIn, IsOptional, Min } from 'class-validator';
import { AutoConfiguration, Conditional, ConfigurationProperties, Property } from '../../index.js';
import type { ConditionContext, Verdict } from '../../index.js';
import { warnOfBareImport } from '../shared/bare-import.js';
import { firstSet, Integration } from '../shared/conditions.js';
import { customized, defined, optional, type Customizer } from '../shared/customizer.js';
import { invalidSetting } from '../shared/invalid-setting.error.js';

export const JWT_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.jwt-customizers');
export type JwtCustomizer = Customizer<JwtModuleOptions>;

type Algorithm =
  'HS256' | 'HS384' | 'HS512' | 'RS256' | 'RS384' | 'RS512' | 'ES256' | 'ES384' | 'ES512' | 'PS256' | 'PS384' | 'PS512';
const ALGORITHMS = ['HS', 'RS', 'ES', 'PS'].flatMap((family) => [256, 384, 512].map((bits) => family + bits));

@ConfigurationProperties('nest.jwt')
export class JwtProperties {
  /** Whether a JwtService is provided, once a secret or a key is set. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Signs and verifies. There is no default. */
  @Property({ type: String, secret: true }) secret?: string;
  /** Signs, in place of a secret. In PEM form. */
  @Property({ type: String, secret: true }) privateKey?: string;
  /** Verifies, in place of a secret. In PEM form. */
  @Property({ type: String }) publicKey?: string;
  /** The one algorithm that is used and accepted. Default: HS256 with a secret, RS256 with keys. */
  @IsOptional() @IsIn(ALGORITHMS) @Property({ type: String }) algorithm?: Algorithm;
  /** How long a token is valid, such as 15m. A bare number is milliseconds. Default: for ever. */
  @IsOptional() @Min(1000) @Property({ type: 'duration' }) expiresIn?: number;
  /** Put into each token, and required of each. */
  @Property({ type: String }) issuer?: string;
  /** Put into each token, and required of each. */
  @Property({ type: String }) audience?: string;
}

function useFactory(properties: JwtProperties, customizers?: JwtCustomizer[]): Promise<JwtModuleOptions> {
  const {
    secret,
    privateKey,
    publicKey,
    expiresIn,
    issuer,
    audience,
    algorithm = secret ? 'HS256' : 'RS256',
  } = properties;
  const signOptions = defined({ algorithm, issuer, audience, expiresIn: expiresIn && Math.floor(expiresIn / 1000) });
  const verifyOptions = defined({ algorithms: [algorithm], issuer, audience });
  return customized<JwtModuleOptions>(
    defined({ secret, privateKey, publicKey, signOptions, verifyOptions }),
    customizers,
  );
}

const KEYS = ['nest.jwt.private-key', 'nest.jwt.public-key'];

/** Not `ConditionalOnProperty`, to which a secret of "0" or "off" is false. */
function hasSecret({ environment }: ConditionContext): Verdict {
  const key = firstSet(environment, ['nest.jwt.secret', ...KEYS]);
  const reason = key
    ? `${key} is set (${environment.origin(key)})`
    : 'nest.jwt.secret is not set (set it, or NEST_JWT_SECRET; or set a private or public key)';
  return { matched: key !== undefined, reason };
}

@AutoConfiguration({
  name: 'JwtAutoConfiguration',
  properties: [JwtProperties],
  provides: [JwtService],
  imports(context) {
    const { environment } = context;
    if (environment.has('nest.jwt.secret') && firstSet(environment, KEYS)) {
      throw invalidSetting(
        environment,
        'nest.jwt.secret',
        'is set together with a key, which would be ignored',
        'set either a secret or keys',
      );
    }
    warnOfBareImport(context, JwtService, JwtModule.name, 'nest.jwt');
    return [JwtModule.registerAsync({ inject: [JwtProperties, optional(JWT_CUSTOMIZERS)], useFactory })];
  },
})
@Integration('nest.jwt', '@nestjs/jwt', 'JWT_MODULE_OPTIONS')
@Conditional(hasSecret)
export class JwtAutoConfiguration {}
