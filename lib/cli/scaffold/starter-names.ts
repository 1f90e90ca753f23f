import { usageError } from '../command.js';

const SUFFIX = '-nestjs-starter';
const NAME = /^(@[a-z\d][a-z\d._-]*\/)?([a-z][a-z\d]*(?:-[a-z\d]+)*)$/;
const RESERVED: Record<string, string> = {
  nest: 'the prefix nest is for built-in properties',
  configuration: 'its properties class would have the name of the decorator ConfigurationProperties',
};

/** These are the names of a new starter. The examples are for the command `new @acme/rate-limit`. */
export interface StarterNames {
  /** The package is named like `@acme/rate-limit-nestjs-starter`. */
  readonly packageName: string;
  /** The folder is named like `rate-limit-nestjs-starter`. */
  readonly folder: string;
  /** Property keys and file names start with this, such as `rate-limit`. */
  readonly prefix: string;
  /** Class names start with this, such as `RateLimit`. */
  readonly type: string;
}

export function starterNames(given: string): StarterNames {
  const [, scope = '', prefix] = NAME.exec(given.endsWith(SUFFIX) ? given.slice(0, -SUFFIX.length) : given) ?? [];
  const refuse = (reason: string, fix: string): never => {
    throw usageError(`${JSON.stringify(given)} cannot name a starter: ${reason}`, fix);
  };
  if (prefix === undefined) {
    const reason = 'a name starts with a letter, and has only lower-case letters, digits and single hyphens';
    return refuse(reason, 'use one such as rate-limit or @acme/rate-limit');
  }
  if (Object.hasOwn(RESERVED, prefix)) refuse(RESERVED[prefix]!, 'name it after what it configures');
  const packageName = scope + prefix + SUFFIX;
  if (packageName.length > 214) refuse('npm allows 214 characters, with the suffix', 'use a shorter name');
  const type = prefix.replace(/(?:^|-)(.)/g, (_, first: string) => first.toUpperCase());
  return { packageName, folder: prefix + SUFFIX, prefix, type };
}
