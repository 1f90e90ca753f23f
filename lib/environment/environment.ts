export interface InspectedProperty {
  readonly key: string;
  readonly value: string;
  readonly origin: string;
}

export interface EnvironmentInspection {
  /** Highest first. */
  readonly sources: readonly { name: string; properties: readonly InspectedProperty[] }[];
  /** The properties classes that have been bound. */
  readonly classes: readonly { name: string; prefix: string; properties: readonly InspectedProperty[] }[];
}

/** The properties of one application, from all its sources. Inject it, or get one from `loadEnvironment()`. */
export abstract class Environment {
  /** The folder of the application's package.json and configuration files, where relative paths start. */
  abstract readonly root: string;

  /** In order, so later ones win. Empty while only the default profile applies. */
  abstract readonly activeProfiles: readonly string[];

  /** The value as text, with its placeholders filled in. `undefined` if the key is unset, a list or a section. */
  abstract get(key: string): string | undefined;

  /** Whether the key has a value that is not empty, or is a list or a section that holds one. */
  abstract has(key: string): boolean;

  /** A new, validated instance of a `@ConfigurationProperties` class. Throws one error with all its problems. */
  abstract bind<T extends object>(type: new () => T): T;

  /** Where the key is set, such as `application.yml:4` or `environment variable SHOP_NAME`. */
  abstract origin(key: string): string | undefined;

  /** Evaluates an expression of profile names, `!`, `&`, `|` and parentheses. */
  abstract matchesProfiles(expression: string): boolean;

  /** Fills in the `${key:default}` placeholders of any text. */
  abstract resolvePlaceholders(text: string): string;

  /**
   * Every key with its origin, for people to read. Values are masked unless `showValues` is set. Secret properties,
   * mounted files, credentials in URLs and what is named like a secret stay masked even then.
   */
  abstract inspect(options?: { showValues?: boolean }): EnvironmentInspection;
}
