import type { OptionalFactoryDependency } from '@nestjs/common';

type Change<Options> = (options: Options, name: string) => Options | void | Promise<Options | void>;

/** Changes options in place, or gives new ones. `name` is that of a named instance, and otherwise `'default'`. */
export type Customizer<Options> = Change<Options> | { customize: Change<Options> };

/** Injects a collection that may have no items, in which case the argument is `undefined`. */
export function optional(token: symbol): OptionalFactoryDependency {
  return { token, optional: true };
}

/** Passes the options through each customizer in turn, and gives the result. */
export async function applyCustomizers<Options>(
  options: Options,
  customizers: readonly Customizer<Options>[] = [],
  name = 'default',
): Promise<Options> {
  for (const customizer of customizers) {
    const result: unknown = await (typeof customizer === 'function'
      ? customizer(options, name)
      : customizer.customize(options, name));
    // `(options) => (options.ttl = 5)` gives a number, and means a change in place.
    if (typeof result === 'object' && result !== null && !Object.values(options as object).includes(result))
      options = result as Options;
  }
  return options;
}

/** Leaves out the options that are `undefined` or empty, which many packages treat differently from absent ones. */
export function withoutUnset<Options extends object>(options: Options): Options {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined && value !== ''),
  ) as Options;
}
