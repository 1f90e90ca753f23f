export { HEALTH_INDICATORS, type HealthIndicator } from '../shared/health-indicator.js';
export { MANAGEMENT_ENDPOINTS, METRICS, type ManagementEndpoint } from './endpoint.js';
export { ManagementAutoConfiguration } from './management.auto-configuration.js';
export { ManagementProperties } from './management.properties.js';
