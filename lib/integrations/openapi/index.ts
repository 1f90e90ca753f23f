export { OPENAPI_CUSTOMIZERS, OpenApiAutoConfiguration, type OpenApiCustomizer } from './openapi.auto-configuration.js';
export { OpenApiProperties } from './openapi.properties.js';
