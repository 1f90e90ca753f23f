export { EVENTS_CUSTOMIZERS, EventsAutoConfiguration, type EventsCustomizer } from './events.auto-configuration.js';
export { EventsProperties } from './events.properties.js';
