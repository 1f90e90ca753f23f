import type { UrlParameter } from './parse-url.js';
import type { ServerUrl } from './server-url.js';
import { takeTls, type TlsDialect } from './tls-parameters.js';
import type { TlsSettings } from './tls-settings.js';

const ABOUT_TLS = /ssl|tls|cert|encrypt|secure|verify|unauthorized|^ca(?:file|path)?$|^require_?(?:auth|peer)$/i;
const NAME_ASKS_FOR_LESS = /insecure|skip|disable|invalid|trustserver|no[_-]?verify/i;
const VALUE_ASKS_FOR_LESS = /^(?:|0|false|no|off|disabled?|(?:cert_)?none)$/i;

/** Hands out the query parameters of a URL, and keeps track of those that nothing has taken. */
export class UrlParameters {
  readonly #left: Set<UrlParameter>;

  constructor(readonly url: ServerUrl) {
    this.#left = new Set(url.parameters);
  }

  /** Takes each parameter that `accepts` holds for. One with nothing after its `=` counts as not set. */
  takeAll(accepts: (name: string, value: string) => boolean): { name: string; value: string }[] {
    const taken = [...this.#left].filter(({ name, value }) => value !== '' && accepts(name, value ?? ''));
    taken.forEach((parameter) => this.#left.delete(parameter));
    return taken.map(({ name, value = '' }) => ({ name, value }));
  }

  /** Takes the parameter that has one of these names. If there are several, the last wins. */
  take(...names: string[]): string | undefined {
    const taken = this.takeAll((name, value) => names.includes(name) && value !== '');
    const last = taken.at(-1);
    if (taken.some(({ value }) => value !== last!.value))
      this.url.warn(`has the parameter ${last!.name} more than once, and only the last has an effect`);
    return last?.value;
  }

  /** Takes the parameters with these names, as an object of their converted values. */
  takeOptions<T>(names: readonly string[], convert: (value: string, name: string) => T): Record<string, T> {
    return Object.fromEntries(
      names.flatMap((name) => {
        const value = this.take(name);
        return value === undefined ? [] : [[name, convert(value, name)]];
      }),
    );
  }

  /** Takes the parameters that are about TLS. It gives `false` if they turn TLS off, and `undefined` if there are none. */
  takeTls(dialect?: TlsDialect): TlsSettings | false | undefined {
    return takeTls(this, dialect);
  }

  /** Warns of the parameters that nothing has taken, and throws if one of them asks for a more secure connection. */
  reportUnused(): void {
    const unused = [...this.#left];
    const aboutTls = unused.find(asksForTls);
    if (aboutTls)
      throw this.url.invalid(
        `has the parameter ${this.#nameOf(aboutTls)}, which is about the security of the connection and is not supported`,
        'ask for TLS with sslmode=verify-full, and name files with sslrootcert, sslcert and sslkey; set anything else in a customizer',
      );
    if (unused.length === 0) return;
    const names = [...new Set(unused.map((parameter) => this.#nameOf(parameter)))];
    const subject = names.length === 1 ? 'a parameter that has' : 'parameters that have';
    this.url.warn(`has ${subject} no effect: ${names.join(', ')}. Use a property or a customizer instead`);
  }

  /** What does not look like a parameter may be the end of a password that has a `&` in it. */
  #nameOf(parameter: UrlParameter): string {
    return parameter.value !== undefined && /^[\w.[\]-]{1,60}$/.test(parameter.name) ? parameter.name : '(unnamed)';
  }
}

function asksForTls({ name, value }: UrlParameter): boolean {
  return ABOUT_TLS.test(name) && !NAME_ASKS_FOR_LESS.test(name) && !VALUE_ASKS_FOR_LESS.test(value ?? 'true');
}
