export { LOGGING_CUSTOMIZERS, LoggingAutoConfiguration, type LoggingCustomizer } from './logging.auto-configuration.js';
export { LoggingProperties } from './logging.properties.js';
