export {
  RABBITMQ_CUSTOMIZERS,
  RabbitMqAutoConfiguration,
  type RabbitMqCustomizer,
} from './rabbitmq.auto-configuration.js';
export { RabbitMqProperties } from './rabbitmq.properties.js';
