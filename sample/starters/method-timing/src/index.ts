export { MethodTimingAutoConfiguration } from './method-timing.auto-configuration.js';
export { MethodTimingProperties } from './method-timing.properties.js';
export { Timed } from './timed.decorator.js';
export { TimingReporter, type Timing } from './timing-reporter.js';
