export { BearerTokenGuard } from './bearer-token.guard.js';
export { CurrentUser, Public, Roles } from './decorators.js';
export { SecurityAutoConfiguration } from './security.auto-configuration.js';
export { SecurityProperties } from './security.properties.js';
export {
  SECURITY_CUSTOMIZERS,
  TokenVerifier,
  verifyOptionsOf,
  type Claims,
  type SecurityCustomizer,
} from './token-verifier.js';
