import type { ConfigurationReference } from './configuration-options.js';
import { recordsToWrite } from './configuration-records.js';

/** Adds configurations to the `before` option of `@AutoConfiguration`. */
export function AutoConfigureBefore(
  ...others: (ConfigurationReference | readonly ConfigurationReference[])[]
): ClassDecorator {
  return (type) => void recordsToWrite(type).before.push(...others.flat());
}

/** Adds configurations to the `after` option of `@AutoConfiguration`. */
export function AutoConfigureAfter(
  ...others: (ConfigurationReference | readonly ConfigurationReference[])[]
): ClassDecorator {
  return (type) => void recordsToWrite(type).after.push(...others.flat());
}

/** Sets the order of a configuration, as the `order` option of `@AutoConfiguration` does. */
export function AutoConfigureOrder(order: number): ClassDecorator {
  return (type) => {
    recordsToWrite(type).order = order;
  };
}
