import { jwtVerify, type JWTVerifyGetKey, type JWTVerifyOptions } from 'jose';
import type { Claims, TokenVerifier } from '../security/index.js';
import type { IssuerKeys } from './issuer-keys.js';

export class IssuerVerifier implements TokenVerifier {
  constructor(
    readonly keys: IssuerKeys,
    private readonly options: JWTVerifyOptions,
  ) {}

  async verify(token: string): Promise<Claims | undefined> {
    let outage: Error | undefined;
    const noteOutage = (error: Error): never => {
      outage = error;
      throw error;
    };
    // jose asks for the key only once the token is well-formed and has an accepted algorithm.
    const findKey: JWTVerifyGetKey = async (...header) => {
      const keySet = await this.keys.current().catch(noteOutage);
      return keySet(...header).catch(async (error: { code?: string }) => {
        if (error.code !== 'ERR_JWKS_NO_MATCHING_KEY') throw error as Error;
        return (await this.keys.afterUnknownKey().catch(noteOutage))(...header);
      });
    };
    try {
      return (await jwtVerify(token, findKey, this.options)).payload;
    } catch (error) {
      if (outage) throw outage;
      // For a token that names no key, the error lists those that might fit.
      const { code } = error as { code?: string };
      return code === 'ERR_JWKS_MULTIPLE_MATCHING_KEYS'
        ? this.tryEach(token, error as AsyncIterable<Uint8Array>)
        : undefined;
    }
  }

  private async tryEach(token: string, keys: AsyncIterable<Uint8Array>): Promise<Claims | undefined> {
    for await (const key of keys) {
      const result = await jwtVerify(token, key, this.options).catch(() => undefined);
      if (result) return result.payload;
    }
    return undefined;
  }
}
