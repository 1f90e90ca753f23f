export { GreeterAutoConfiguration } from './greeter.auto-configuration.js';
export { GreeterMessages, GreeterProperties } from './greeter.properties.js';
