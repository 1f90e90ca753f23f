export { RequestTraceAutoConfiguration } from './request-trace.auto-configuration.js';
export { RequestTrace } from './request-trace.js';
export { RequestTraceProperties } from './request-trace.properties.js';
