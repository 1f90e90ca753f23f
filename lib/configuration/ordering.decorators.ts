import type { ConfigurationReference } from './configuration-options.js';
import { recordsToWrite } from './configuration-records.js';

/** The same as the `before` option of `@AutoConfiguration`, and adds to it. */
export function AutoConfigureBefore(
  ...others: (ConfigurationReference | readonly ConfigurationReference[])[]
): ClassDecorator {
  return (type) => void recordsToWrite(type).before.push(...others.flat());
}

/** The same as the `after` option of `@AutoConfiguration`, and adds to it. */
export function AutoConfigureAfter(
  ...others: (ConfigurationReference | readonly ConfigurationReference[])[]
): ClassDecorator {
  return (type) => void recordsToWrite(type).after.push(...others.flat());
}

/** The same as the `order` option of `@AutoConfiguration`. */
export function AutoConfigureOrder(order: number): ClassDecorator {
  return (type) => {
    recordsToWrite(type).order = order;
  };
}
