import { Min } from 'class-validator';
import { Property } from '../../index.js';

export class ConnectionProperties {
  /** How long the start-up keeps trying to reach the server. */
  @Min(1) @Property({ type: 'duration' }) connectTimeout: number = 5000;
}

export class RedisConnectionProperties extends ConnectionProperties {
  /** How long a command may wait for its answer. 0 is no limit, which blocking commands need. */
  @Min(0) @Property({ type: 'duration' }) commandTimeout: number = 5000;
}
