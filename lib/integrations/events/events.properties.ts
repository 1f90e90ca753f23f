import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.events')
export class EventsProperties {
  /** Whether an event emitter is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Whether a listener may name its events with * and **. */
  @Property({ type: Boolean }) wildcard: boolean = false;
  /** What separates the parts of an event's name. */
  @Property({ type: String }) delimiter: string = '.';
  /** How many listeners one event may have before a leak is suspected. */
  @Property({ type: Number }) maxListeners: number = 10;
}
