export { AutoConfigError } from './errors/auto-config.error.js';
