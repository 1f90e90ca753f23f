export { HTTP_CUSTOMIZERS, HttpClientAutoConfiguration, type HttpCustomizer } from './http.auto-configuration.js';
export { HttpClientProperties } from './http.properties.js';
