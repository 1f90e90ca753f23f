import { Logger } from '@nestjs/common';
import type { Environment } from '../../index.js';
import { firstSet } from '../environment.js';
import { invalidProperty } from '../invalid-property.error.js';
import { parseUrl, type UrlParameter, type UrlParts, type UrlProblems, type UrlSyntax } from './parse-url.js';

const MASK = '***';

/** The properties that take the place of the user name and the password in a URL. */
export interface CredentialProperties {
  readonly prefix: string;
  readonly username?: string;
  readonly password?: string;
}

/** Where the parts of a URL were set. */
export interface UrlSource {
  /** The property or variable, such as `nest.redis.url`. */
  readonly key: string;
  readonly origin: string | undefined;
  /** The property that holds the password, which is `key` unless the password is given apart from the URL. */
  readonly passwordKey: string;
  /** The application's folder, where a relative path starts. */
  readonly root: string;
}

/**
 * A parsed connection URL, from which every client of that server is built. Printing, inspecting or serializing it
 * never shows the password or the query.
 */
export class ServerUrl implements UrlProblems {
  readonly #parts: UrlParts;
  readonly #problems: UrlProblems;

  constructor(
    parts: UrlParts,
    readonly source: UrlSource,
    problems: UrlProblems,
  ) {
    this.#parts = parts;
    this.#problems = problems;
  }

  /** Parses the first of `keys` that is set. One of them must be. */
  static read(
    environment: Environment,
    keys: readonly string[],
    syntax: UrlSyntax,
    credentials?: CredentialProperties,
  ): ServerUrl {
    const key = firstSet(environment, keys)!;
    const origin = environment.origin(key);
    const problems: UrlProblems = {
      invalid: (problem, fix) => invalidProperty(environment, key, problem, fix),
      warn: (problem) => new Logger('AutoConfig').warn(`${key} (${origin}) ${problem}.`),
    };
    const parts = parseUrl(environment.get(key)!.trim(), syntax, problems);
    const username = credentials?.username || parts.username;
    const password = credentials?.password || parts.password;
    const passwordKey = credentials?.password ? `${credentials.prefix}.password` : key;
    const source = { key, origin, passwordKey, root: environment.root };
    return new ServerUrl({ ...parts, username, password }, source, problems);
  }

  get scheme(): string {
    return this.#parts.scheme;
  }

  /** `undefined` if the URL names only a socket. */
  get host(): string | undefined {
    return this.#parts.hosts[0]!.host || undefined;
  }

  get port(): number | undefined {
    return this.#parts.hosts[0]!.port;
  }

  get socket(): string | undefined {
    return this.#parts.socket;
  }

  get username(): string | undefined {
    return this.#parts.username;
  }

  get password(): string | undefined {
    return this.#parts.password;
  }

  get database(): string | undefined {
    return this.#parts.database;
  }

  get parameters(): readonly UrlParameter[] {
    return this.#parts.parameters;
  }

  /** The hosts and ports, or the socket, as messages show them. */
  get address(): string {
    return this.socket ?? this.#hosts((host) => host);
  }

  invalid(problem: string, fix: string): Error {
    return this.#problems.invalid(problem, fix);
  }

  warn(problem: string): void {
    this.#problems.warn(problem);
  }

  /** The URL with its password and query, percent-encoded, for a driver that takes a URL. */
  withSecrets(): string {
    const pairs = this.parameters.map(({ name, value }) =>
      [name, ...(value === undefined ? [] : [value])].map(encodeURIComponent).join('='),
    );
    const query = pairs.length > 0 ? `?${pairs.join('&')}` : '';
    return this.#format(this.password && encodeURIComponent(this.password)) + query;
  }

  /** What a driver's error says, with no password in it. */
  describe(error: unknown): string {
    const { message, code } = Object(error) as { message?: string; code?: string };
    const inQuery = this.parameters.filter(({ name }) => /pass|pwd|secret|token|properties/i.test(name));
    // A user name that stands alone may be a password or a token that lacks its colon.
    const secrets = [this.password ?? this.username, ...inQuery.map(({ value }) => value)]
      .flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []))
      .sort((one, other) => other.length - one.length);
    return secrets.reduce(
      (text, secret) => text.replaceAll(secret, MASK),
      String(message || code || 'no reason given'),
    );
  }

  toString(): string {
    return this.#format(this.password && MASK);
  }

  toJSON(): string {
    return this.toString();
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `ServerUrl <${this.toString()}>`;
  }

  #format(password: string | undefined): string {
    const credentials = encodeURIComponent(this.username ?? '') + (password ? `:${password}` : '');
    const address = this.#hosts((host) => encodeURIComponent(host));
    return `${this.scheme}://${credentials && `${credentials}@`}${address}/${encodeURIComponent(this.database ?? '')}`;
  }

  #hosts(encode: (host: string) => string): string {
    return this.#parts.hosts
      .map(({ host, port }) => {
        const isIpv6 = host.includes(':') && !host.startsWith('/');
        return (isIpv6 ? `[${host}]` : encode(host)) + (port === undefined ? '' : `:${port}`);
      })
      .join(',');
  }
}
