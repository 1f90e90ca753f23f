export { IssuerSecurityAutoConfiguration } from './security-issuer.auto-configuration.js';
