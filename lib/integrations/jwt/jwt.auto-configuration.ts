import { JwtModule, JwtService, type JwtModuleOptions } from '@nestjs/jwt';
import { AutoConfiguration, Conditional } from '../../index.js';
import { ConditionalOnIntegration, optional, type Customizer } from '../../starter/index.js';
import { jwtOptions } from './jwt-options.js';
import { assertUsable, hasSecret } from './check-properties.js';
import { JwtProperties } from './jwt.properties.js';

export const JWT_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.jwt-customizers');
export type JwtCustomizer = Customizer<JwtModuleOptions>;

@AutoConfiguration({
  name: 'JwtAutoConfiguration',
  properties: [JwtProperties],
  provides: [JwtService],
  imports({ environment }) {
    assertUsable(environment);
    return [JwtModule.registerAsync({ inject: [JwtProperties, optional(JWT_CUSTOMIZERS)], useFactory: jwtOptions })];
  },
})
@ConditionalOnIntegration({
  prefix: 'nest.jwt',
  package: '@nestjs/jwt',
  backsOffIfProvided: 'JWT_MODULE_OPTIONS',
  services: [JwtService],
})
@Conditional(hasSecret)
export class JwtAutoConfiguration {}
