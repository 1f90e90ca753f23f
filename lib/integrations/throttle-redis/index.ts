import { ThrottlerStorageRedisService } from '@nest-lab/throttler-storage-redis';
import type { Redis } from 'ioredis';
import { AutoConfiguration, ConditionalOnModule, ConditionalOnPackage, Environment, Provide } from '../../index.js';
import { ConditionalOnRedisUrl } from '../shared/conditions.js';
import { Connections } from '../shared/connections.js';
import { pingIndicator } from '../shared/health-indicator.js';
import { RedisClient, redisOptions } from '../shared/redis-client.js';
import { redisImports, redisServer } from '../shared/redis-server.js';
import {
  THROTTLE_CUSTOMIZERS,
  ThrottleAutoConfiguration,
  ThrottleProperties,
  type ThrottleCustomizer,
} from '../throttle/index.js';

const CLIENT = Symbol('the Redis client of the rate limits');

@AutoConfiguration({
  name: 'RedisThrottleAutoConfiguration',
  imports: redisImports('nest.throttle'),
  providers: [pingIndicator('throttle', CLIENT, (redis: Redis) => redis.ping())],
  exports: [],
})
@ConditionalOnPackage('@nest-lab/throttler-storage-redis')
@ConditionalOnModule(ThrottleAutoConfiguration)
@ConditionalOnRedisUrl('nest.throttle.url', () => true)
export class RedisThrottleAutoConfiguration {
  @Provide(CLIENT, { inject: [ThrottleProperties, Environment, Connections] })
  client(properties: ThrottleProperties, environment: Environment, connections: Connections): Promise<Redis> {
    return new RedisClient(
      redisServer(environment, 'nest.throttle'),
      'nest.throttle',
      redisOptions(properties),
      connections,
    ).connect();
  }

  @Provide(THROTTLE_CUSTOMIZERS, { inject: [CLIENT], multi: true, order: -Infinity })
  useStorage(redis: Redis): ThrottleCustomizer {
    return (options) => ({ ...options, storage: new ThrottlerStorageRedisService(redis) });
  }
}
