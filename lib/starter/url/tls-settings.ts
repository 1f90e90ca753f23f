import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import type { ServerUrl } from './server-url.js';

/** `ca` checks who signed the server's certificate, and `full` also checks that it is for the host. */
export type Verification = 'none' | 'ca' | 'full';

/** The paths of PEM files, and the passphrase of the key. */
export interface TlsFiles {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly passphrase?: string;
}

export interface TlsPolicy {
  readonly verify: Verification;
  /** Whether `verify` is only a default, which is so unless the URL asks for verification in words. */
  readonly isVerifyDefault: boolean;
  /** Whether a server that has no TLS may be used without it. */
  readonly isOptional: boolean;
}

const FILE_NAMES = { ca: 'certificate authority', cert: 'client certificate', key: 'client key' };

/** The TLS that a URL asks for, in the same form for every kind of server. */
export class TlsSettings {
  readonly #files: TlsFiles;

  constructor(
    private readonly url: ServerUrl,
    readonly policy: TlsPolicy,
    files: TlsFiles,
  ) {
    this.#files = files;
  }

  get hasFiles(): boolean {
    return Object.values(this.#files).some(Boolean) || !!(this.url.ssl.keyOf('ca') ?? this.url.ssl.keyOf('key'));
  }

  /**
   * The options for Node's `tls.connect()`, on top of the `custom` ones of a customizer. The files are read here rather
   * than when planning, so that the commands work on a machine that lacks them.
   */
  options(custom?: unknown, mayCustomizerDecide = this.policy.isVerifyDefault): ConnectionOptions {
    const { verify, isVerifyDefault } = this.policy;
    const own = (typeof custom === 'object' ? custom : undefined) as ConnectionOptions | undefined;
    const { passphrase } = this.#files;
    const options = { ...own, ...this.#read('ca'), ...this.#read('cert'), ...this.#read('key') };
    if (passphrase) options.passphrase = passphrase;
    if (custom && mayCustomizerDecide) return options;
    if (verify !== 'none' && (own?.rejectUnauthorized === false || own?.checkServerIdentity))
      this.url.warn('asks for the certificate to be verified, so a customizer cannot change how that is done');
    options.checkServerIdentity = verify === 'full' ? checkServerIdentity : (): undefined => undefined;
    // Without this option Node verifies, unless the user has set NODE_TLS_REJECT_UNAUTHORIZED=0.
    if (verify !== 'none' && isVerifyDefault) delete options.rejectUnauthorized;
    else options.rejectUnauthorized = verify !== 'none';
    return options;
  }

  #read(file: keyof typeof FILE_NAMES): ConnectionOptions {
    const path = this.#files[file];
    const fromProperty = this.url.ssl.read(file === 'cert' ? 'certificate' : file);
    if (fromProperty) return { [file]: fromProperty };
    if (path === undefined) return {};
    try {
      // Drivers start a relative path at the working directory, so that is tried before the application's root.
      return { [file]: readFileSync(existsSync(path) ? path : resolve(this.url.source.root, path), 'utf8') };
    } catch (error) {
      throw this.url.invalid(
        `names a ${FILE_NAMES[file]} that cannot be read: ${(error as NodeJS.ErrnoException).code}`,
        "give the path of a PEM file, absolute or from the application's root",
      );
    }
  }
}
