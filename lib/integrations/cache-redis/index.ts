export { RedisCacheAutoConfiguration } from './cache-redis.auto-configuration.js';
