import { Redis, type RedisOptions } from 'ioredis';
import { AutoConfiguration, Environment, Provide } from '../../index.js';
import {
  applyCustomizers,
  ConditionalOnIntegration,
  ConditionalOnServer,
  Connections,
  ConnectionsAutoConfiguration,
  optional,
  pingIndicator,
  redisLocation,
  RedisServer,
  type Customizer,
} from '../../starter/index.js';
import { RedisClient, redisOptions } from './redis-client.js';
import { RedisProperties } from './redis.properties.js';

export const REDIS_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.redis-customizers');
export type RedisCustomizer = Customizer<RedisOptions>;

@AutoConfiguration({
  name: 'RedisAutoConfiguration',
  properties: [RedisProperties],
  imports({ environment }) {
    RedisServer.of(environment, 'nest.redis');
    return [ConnectionsAutoConfiguration];
  },
  providers: [pingIndicator('redis', Redis, (redis: Redis) => redis.ping())],
})
@ConditionalOnIntegration({ prefix: 'nest.redis', package: 'ioredis', backsOffIfProvided: Redis })
@ConditionalOnServer(redisLocation('nest.redis'), ({ graph }) => graph.isInjected(Redis))
export class RedisAutoConfiguration {
  @Provide(Redis, { inject: [RedisProperties, Environment, Connections, optional(REDIS_CUSTOMIZERS)] })
  async redis(
    properties: RedisProperties,
    environment: Environment,
    connections: Connections,
    customizers?: RedisCustomizer[],
  ): Promise<Redis> {
    const options = await applyCustomizers<RedisOptions>(
      { ...redisOptions(properties), keyPrefix: properties.keyPrefix },
      customizers,
    );
    return new RedisClient(RedisServer.of(environment, 'nest.redis'), 'nest.redis', options, connections).connect();
  }
}
