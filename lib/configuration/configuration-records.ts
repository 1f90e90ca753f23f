import type { InjectionToken } from '@nestjs/common';
import type { AutoConfigurationOptions, ConfigurationReference } from './configuration-options.js';
import type { ProvideOptions } from './provide-options.js';

const RECORDS = Symbol.for('nestjs-autoconfig.configuration');

export interface ProvideRecord {
  token: InjectionToken | undefined;
  options: ProvideOptions;
  isStatic: boolean;
  /** From `@Inject()`, by parameter index. */
  injected: Map<number, unknown>;
  /** From `@Optional()`. */
  optional: number[];
}

/**
 * What the decorators record on one class, unchecked: a mistake is reported at start-up, when the package is known
 * and the class can still be excluded. Another copy of the library may read it, so fields are only ever added.
 */
export interface ConfigurationRecords {
  options?: AutoConfigurationOptions;
  /** Whether the class carried `@Module()` metadata of its own. */
  wasModule?: boolean;
  order?: number;
  before: ConfigurationReference[];
  after: ConfigurationReference[];
  methods: Map<string | symbol, ProvideRecord>;
}

export function ownRecords(type: object): ConfigurationRecords | undefined {
  return Object.getOwnPropertyDescriptor(type, RECORDS)?.value as ConfigurationRecords | undefined;
}

export function recordsToWrite(type: object): ConfigurationRecords {
  const records = ownRecords(type) ?? { before: [], after: [], methods: new Map() };
  Object.defineProperty(type, RECORDS, { value: records, configurable: true });
  return records;
}

/** The name of an `@AutoConfiguration` class, and `undefined` for anything else. */
export function configurationName(value: unknown): string | undefined {
  const options = typeof value === 'function' ? ownRecords(value)?.options : undefined;
  return options && (options.name ?? (value as { name: string }).name);
}

/** The class, then the classes it extends. */
export function lineage(type: object): object[] {
  const parent = Object.getPrototypeOf(type) as object | null;
  return typeof parent === 'function' ? [type, ...lineage(parent)] : [type];
}
