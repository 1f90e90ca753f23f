export { JWT_CUSTOMIZERS, JwtAutoConfiguration, type JwtCustomizer } from './jwt.auto-configuration.js';
export { JwtProperties } from './jwt.properties.js';
