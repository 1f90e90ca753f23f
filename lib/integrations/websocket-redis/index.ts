export {
  RedisWebSocketAutoConfiguration,
  WEBSOCKET_REDIS_CUSTOMIZERS,
  type RedisWebSocketCustomizer,
} from './websocket-redis.auto-configuration.js';
export { RedisWebSocketProperties } from './websocket-redis.properties.js';
