import { NestApplication } from '@nestjs/core';
import { type Customizer, type Middleware } from '../../starter/index.js';
import { type ServerSetting } from './server-setting.js';

/** The options of helmet. Nest's own `useSecurityHeaders()` takes nearly the same. */
type Options = Record<string, unknown>;

export const SECURITY_HEADERS_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.security-headers-customizers');
export type SecurityHeadersCustomizer = Customizer<Options>;

const HAS_BUILT_IN = 'useSecurityHeaders' in NestApplication.prototype;

export const securityHeaders: ServerSetting<Options> = {
  keys: ['nest.server.security-headers'],
  customizers: SECURITY_HEADERS_CUSTOMIZERS,
  order: -900,
  packages: HAS_BUILT_IN ? undefined : { express: 'helmet', fastify: 'helmet' },
  options: () => ({}),
  apply(server, options) {
    if (HAS_BUILT_IN && !server.planning.packages.has('helmet')) {
      const enable = (): unknown => server.app.useSecurityHeaders(options);
      if (server.isFastify) server.beforeInit(enable);
      else server.holdPlace(enable);
    } else {
      const helmet = server.load<(options: Options) => Middleware>('helmet');
      server.holdPlace(() => server.app.use(helmet(options)));
    }
    server.giveWayToCalls('useSecurityHeaders');
    server.giveWayToMiddleware('helmetMiddleware', 'helmet()');
    server.giveWayToPlugin('@fastify/helmet');
  },
};
