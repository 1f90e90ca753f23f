import { ConfigurationProperties, Property } from '../../index.js';
import { RedisConnectionProperties } from '../../starter/index.js';

@ConfigurationProperties('nest.redis')
export class RedisProperties extends RedisConnectionProperties {
  /** Whether a Redis client is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** The server, which the cache, queues and rate limits use too. REDIS_URL stands in for it. */
  @Property({ type: String }) url?: string;
  /** Put before every key of this client. */
  @Property({ type: String }) keyPrefix: string = '';
}
