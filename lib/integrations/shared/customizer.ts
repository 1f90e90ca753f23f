import type { OptionalFactoryDependency } from '@nestjs/common';

type Change<Options> = (options: Options, name: string) => Options | void | Promise<Options | void>;

/** Changes options in place, or gives new ones. `name` is that of a data source, and otherwise `'default'`. */
export type Customizer<Options> = Change<Options> | { customize: Change<Options> };

/** A collection that may have no items. */
export function optional(token: symbol): OptionalFactoryDependency {
  return { token, optional: true };
}

export async function customized<Options>(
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

/** Many packages take an option that is present but `undefined` differently from one that is absent. */
export function defined<Options extends object>(options: Options): Options {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined && value !== ''),
  ) as Options;
}
