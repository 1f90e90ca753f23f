import { AutoConfigError, type Environment } from '../../index.js';
import { firstSet } from './conditions.js';
import { invalidSetting } from './invalid-setting.error.js';

/** `URL` cannot parse the several hosts of a MongoDB address, and its error would quote the password. */
const ADDRESS = /^([a-z][\w+]*):\/\/(?:(.*)@)?([^/?#@]*)(.*)$/is;

/** A server that a URL property names. Only `url` holds its password. */
export class Server {
  readonly scheme: string;
  readonly host: string;
  readonly #url: string;
  readonly #secrets: string[];

  private constructor(
    private readonly environment: Environment,
    readonly key: string,
    schemes: readonly string[],
    password: string | undefined,
  ) {
    this.#url = environment.get(key)!.trim();
    const [, scheme = '', credentials = '', host = '', rest = ''] = ADDRESS.exec(this.#url) ?? [];
    this.scheme = scheme.toLowerCase();
    this.host = host || (/[?&]host=([^&]+)/.exec(rest)?.[1] ?? '');
    const own = [credentials.slice(credentials.indexOf(':') + 1), /[?&]password=([^&]+)/.exec(rest)?.[1] ?? ''];
    const refuse = (problem: string, fix: string): AutoConfigError => invalidSetting(environment, key, problem, fix);
    if (!schemes.includes(this.scheme))
      throw refuse('is not a URL of the right kind', `start it with ${schemes.map((one) => `${one}://`).join(' or ')}`);
    if (/[/?#\s]|%(?![\da-f]{2})/i.test(credentials))
      throw refuse('has / ? # % or a space before its @', 'percent-encode the user name and the password');
    if (!/^(?:[\w%./-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i.test(this.host.split(',')[0]!))
      throw refuse('names no host, or a wrong port', `write it as ${schemes[0]}://user:password@host:port`);
    this.#secrets = [this.#url, ...own, ...own.map(decoded), password ?? ''].filter((secret) => secret !== '');
  }

  /** From the first of `keys` that is set. One must be. `password` is one that is given apart from the URL. */
  static at(environment: Environment, keys: readonly string[], schemes: readonly string[], password?: string): Server {
    return new Server(environment, firstSet(environment, keys)!, schemes, password);
  }

  get url(): string {
    return this.#url;
  }

  /** What a driver's error says, with no password in it. */
  describe(error: unknown): string {
    const { message, code } = Object(error) as { message?: string; code?: string };
    return this.#secrets.reduce((text, secret) => text.replaceAll(secret, '***'), message || code || 'no reason given');
  }

  /** It has no `cause`: a driver's error may carry the options that it was given. */
  unreachable(error: unknown, prefix: string): AutoConfigError {
    return new AutoConfigError({
      code: 'AUTOCONFIG_CONNECTION_FAILED',
      summary: `Cannot connect to ${this.host}, which ${this.key} names (${this.environment.origin(this.key)})`,
      details: [this.describe(error)],
      culprit: this.key,
      fix: `start that server or correct ${this.key}; ${prefix}.connect-timeout says how long to keep trying`,
    });
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
