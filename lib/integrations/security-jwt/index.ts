export { JwtSecurityAutoConfiguration } from './security-jwt.auto-configuration.js';
