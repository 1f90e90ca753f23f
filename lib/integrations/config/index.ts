export { ConfigServiceAutoConfiguration } from './config.auto-configuration.js';
