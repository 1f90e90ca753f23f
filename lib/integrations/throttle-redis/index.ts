export { RedisThrottleAutoConfiguration } from './throttle-redis.auto-configuration.js';
