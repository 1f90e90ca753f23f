export { QUEUE_CUSTOMIZERS, QueueAutoConfiguration, type QueueCustomizer } from './queue.auto-configuration.js';
export { QueueProperties } from './queue.properties.js';
