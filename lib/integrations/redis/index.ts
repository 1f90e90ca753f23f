import { Redis, type RedisOptions } from 'ioredis';
import { AutoConfiguration, ConfigurationProperties, Environment, Property, Provide } from '../../index.js';
import { ConditionalOnRedisUrl, Integration } from '../shared/conditions.js';
import { RedisConnectionProperties } from '../shared/connection.properties.js';
import { Connections } from '../shared/connections.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';
import { pingIndicator } from '../shared/health-indicator.js';
import { RedisClient, redisOptions } from '../shared/redis-client.js';
import { redisImports, redisServer } from '../shared/redis-server.js';

export const REDIS_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.redis-customizers');
export type RedisCustomizer = Customizer<RedisOptions>;

@ConfigurationProperties('nest.redis')
export class RedisProperties extends RedisConnectionProperties {
  /** Whether a Redis client is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** The server, which the cache, queues and rate limits use too. REDIS_URL stands in for it. */
  @Property({ type: String }) url?: string;
  /** Put before every key of this client. */
  @Property({ type: String }) keyPrefix: string = '';
}

@AutoConfiguration({
  name: 'RedisAutoConfiguration',
  properties: [RedisProperties],
  imports: redisImports('nest.redis'),
  providers: [pingIndicator('redis', Redis, (redis: Redis) => redis.ping())],
})
@Integration('nest.redis', 'ioredis', Redis)
@ConditionalOnRedisUrl('nest.redis.url', ({ graph }) => graph.isInjected(Redis))
export class RedisAutoConfiguration {
  @Provide(Redis, { inject: [RedisProperties, Environment, Connections, optional(REDIS_CUSTOMIZERS)] })
  async redis(
    properties: RedisProperties,
    environment: Environment,
    connections: Connections,
    customizers?: RedisCustomizer[],
  ): Promise<Redis> {
    const options = await customized<RedisOptions>(
      { ...redisOptions(properties), keyPrefix: properties.keyPrefix },
      customizers,
    );
    return new RedisClient(redisServer(environment, 'nest.redis'), 'nest.redis', options, connections).connect();
  }
}
