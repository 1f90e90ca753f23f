import type { Provider } from '@nestjs/common';
import { EventEmitter2, EventEmitterModule } from '@nestjs/event-emitter';
import { AutoConfiguration, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';

type Options = NonNullable<Parameters<typeof EventEmitterModule.forRoot>[0]>;

export const EVENTS_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.events-customizers');
export type EventsCustomizer = Customizer<Options>;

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

@AutoConfiguration({
  name: 'EventsAutoConfiguration',
  properties: [EventsProperties],
  provides: [EventEmitter2],
  imports({ environment }) {
    const { wildcard, delimiter, maxListeners } = environment.bind(EventsProperties);
    const options: Options = { wildcard, delimiter, maxListeners };
    const root = EventEmitterModule.forRoot(options);
    // There is no forRootAsync, so the emitter is exchanged for one that waits for the customizers.
    const emitter: Provider = {
      provide: EventEmitter2,
      inject: [optional(EVENTS_CUSTOMIZERS)],
      useFactory: async (customizers?: EventsCustomizer[]) =>
        new EventEmitter2(Object.assign(options, await customized(options, customizers))),
    };
    return [
      {
        ...root,
        providers: root.providers!.map((one) => ('provide' in one && one.provide === EventEmitter2 ? emitter : one)),
      },
    ];
  },
})
@Integration('nest.events', '@nestjs/event-emitter', EventEmitter2)
export class EventsAutoConfiguration {}
