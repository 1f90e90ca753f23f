import { Min } from 'class-validator/cjs/decorator/number/Min.js';
import { Property } from '../../index.js';
import { ConnectionProperties } from '../connections/connection.properties.js';

export class RedisConnectionProperties extends ConnectionProperties {
  /** How long a command may wait for its answer. 0 is no limit, which blocking commands need. */
  @Min(0) @Property({ type: 'duration' }) commandTimeout: number = 5000;
}
