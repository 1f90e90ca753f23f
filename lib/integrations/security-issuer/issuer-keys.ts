import { Logger } from '@nestjs/common';
import { createLocalJWKSet } from 'jose';
import { discoverKeySet, fetchKeySet } from './fetch-keys.js';

/** How long keys are used before they are fetched again, so that one which the issuer has withdrawn stops working. */
const MAX_AGE = 300_000;
/** Tokens with unknown key ids cause at most one request in this time. */
const UNKNOWN_KEY_INTERVAL = 10_000;
const RETRY_INTERVAL = 1000;

export type KeySet = ReturnType<typeof createLocalJWKSet>;

/** The issuer's keys. However many requests come in, it asks the issuer only at these intervals. */
export class IssuerKeys {
  private keys?: KeySet;
  private fetchedAt = -Infinity;
  private searchedAt = -Infinity;
  private failure?: { readonly error: Error; readonly at: number };
  private pending?: Promise<KeySet>;

  constructor(
    private readonly issuer: string | undefined,
    private keySetUrl: string | undefined,
  ) {}

  /** It throws if there are no recent keys, and none can be fetched. */
  async current(): Promise<KeySet> {
    return this.keys && Date.now() - this.fetchedAt < MAX_AGE ? this.keys : this.refresh();
  }

  /** The keys to try for a token whose key is not among the current ones, since the issuer may have a new one. */
  async afterUnknownKey(): Promise<KeySet> {
    if (this.pending) return this.pending;
    if (!this.failure && Date.now() - this.searchedAt < UNKNOWN_KEY_INTERVAL) return this.current();
    this.searchedAt = Date.now();
    return this.refresh();
  }

  private async refresh(): Promise<KeySet> {
    if (this.failure && Date.now() - this.failure.at < RETRY_INTERVAL) throw this.failure.error;
    return (this.pending ??= this.fetch().finally(() => (this.pending = undefined)));
  }

  private async fetch(): Promise<KeySet> {
    try {
      this.keySetUrl ??= await discoverKeySet(this.issuer!);
      this.keys = createLocalJWKSet(await fetchKeySet(this.keySetUrl));
      [this.fetchedAt, this.failure] = [Date.now(), undefined];
      return this.keys;
    } catch (error) {
      const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
      if (!this.failure) {
        const reason = cause?.code ?? message;
        new Logger('Security').warn(
          `The keys of the issuer in nest.security.jwt cannot be fetched, so tokens get 503: ${reason}.`,
        );
      }
      this.failure = { error: error as Error, at: Date.now() };
      throw error;
    }
  }
}
