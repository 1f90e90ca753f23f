export { MetricsAutoConfiguration } from './metrics.auto-configuration.js';
export { MetricsProperties } from './metrics.properties.js';
