import { Min } from 'class-validator/cjs/decorator/number/Min.js';
import { Property } from '../../index.js';

export class ConnectionProperties {
  /** How long the start-up keeps trying to reach the server. */
  @Min(1) @Property({ type: 'duration' }) connectTimeout: number = 5000;
}
