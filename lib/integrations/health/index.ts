export { HealthAutoConfiguration } from './health.auto-configuration.js';
export { HealthProperties } from './health.properties.js';
