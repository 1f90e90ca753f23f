import { Inject, Logger, type OnModuleInit } from '@nestjs/common';
import { APP_GUARD, ModulesContainer } from '@nestjs/core';
import { AutoConfigError, AutoConfiguration, ConditionalOnProperty, contribute } from '../../index.js';
import { invalidProperty } from '../../starter/index.js';
import { BearerTokenGuard } from './bearer-token.guard.js';
import { overridesWithoutRoles } from './overrides-without-roles.js';
import { isPathPattern } from './public-paths.js';
import { SecurityProperties } from './security.properties.js';
import { TokenVerifier } from './token-verifier.js';
import { uncoveredHandlers } from './uncovered-handlers.js';

interface OpenApiOptions {
  document: { components?: { securitySchemes?: object }; security?: object[] };
}

function addBearerScheme({ document }: OpenApiOptions): void {
  const bearer = { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' };
  document.components = {
    ...document.components,
    securitySchemes: { ...document.components?.securitySchemes, bearer },
  };
  document.security ??= [{ bearer: [] }];
}

@AutoConfiguration({
  name: 'SecurityAutoConfiguration',
  properties: [SecurityProperties],
  providers: [
    { provide: APP_GUARD, useClass: BearerTokenGuard },
    // The token is spelled out, since the OpenAPI integration cannot be loaded without its package.
    contribute(Symbol.for('nestjs-autoconfig.openapi-customizers'), { useValue: addBearerScheme }, { order: -100 }),
  ],
  enhancerOrder: 'before-application',
  imports({ environment, graph }) {
    const wrong = environment.bind(SecurityProperties).publicPaths.findIndex((pattern) => !isPathPattern(pattern));
    if (wrong >= 0) {
      const fix = 'write it as /health, /users/*/avatar or /docs/**';
      throw invalidProperty(
        environment,
        'nest.security.public-paths',
        `has an item that is not a path, at position ${wrong + 1}`,
        fix,
      );
    }
    if (graph.hasProvider(TokenVerifier) || graph.hasProvider(BearerTokenGuard)) return [];
    throw invalidProperty(
      environment,
      'nest.security',
      'is set, but nothing can verify tokens',
      'run `npm install jose` and set nest.security.jwt.issuer-uri; or, for tokens that you sign yourself, run `npm install @nestjs/jwt` and set nest.jwt.secret and nest.security.enabled=true',
    );
  },
})
@ConditionalOnProperty('nest.security')
@ConditionalOnProperty('nest.security.enabled', { matchIfMissing: true })
export class SecurityAutoConfiguration implements OnModuleInit {
  constructor(@Inject(ModulesContainer) private readonly modules: ModulesContainer) {}

  onModuleInit(): void {
    const [culprit] = overridesWithoutRoles(this.modules);
    if (culprit !== undefined) {
      const summary = `${culprit} overrides a method with @Roles(), which it does not inherit`;
      throw new AutoConfigError({
        code: 'AUTOCONFIG_INVALID_OPTION',
        summary,
        culprit,
        fix: 'give it @Roles() or @Public() of its own',
      });
    }
    const names = uncoveredHandlers(this.modules).join(', ');
    if (names === '') return;
    new Logger('AutoConfig').warn(
      `nest.security does not cover WebSocket or broker messages, so it checks no token for ${names}. ` +
        'Check their senders yourself, and mark them @Public() to end this warning.',
    );
  }
}
