export {
  getRedisToken,
  NamedRedisAutoConfiguration,
  REDIS_CUSTOMIZERS,
  RedisAutoConfiguration,
  type RedisCustomizer,
} from './redis.auto-configuration.js';
export { RedisProperties } from './redis.properties.js';
export { RedisClient, redisOptions } from './redis-client.js';
