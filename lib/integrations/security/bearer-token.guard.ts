import {
  Inject,
  Injectable,
  ServiceUnavailableException,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { accessIn } from './access.js';
import { publicPaths } from './public-paths.js';
import { challenge, requestOf } from './request-of.js';
import { SecurityProperties } from './security.properties.js';
import { TokenVerifier } from './token-verifier.js';

/** Messages carry no bearer token. Nest calls a global guard for only some of them, and the start-up warns of all. */
const NOT_COVERED = ['rpc', 'rmq', 'ws'];

/** Lets a request through only with a valid token, whose claims become `request.user`. */
@Injectable()
export class BearerTokenGuard implements CanActivate {
  private readonly isPublicPath: (url: string) => boolean;

  constructor(
    @Inject(TokenVerifier) private readonly verifier: TokenVerifier,
    @Inject(SecurityProperties) properties: SecurityProperties,
  ) {
    this.isPublicPath = publicPaths(properties.publicPaths);
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    if (NOT_COVERED.includes(context.getType())) return true;
    const access = accessIn(context);
    const request = requestOf(context);
    const isPublic =
      access === 'public' || (!access && !!request && this.isPublicPath(request.originalUrl ?? request.url ?? ''));
    const token = /^Bearer +(\S+) *$/i.exec(request?.headers.authorization ?? '')?.[1];
    const claims =
      token === undefined
        ? undefined
        : await this.verifier.verify(token).catch((cause: unknown) => {
            if (isPublic) return undefined;
            throw new ServiceUnavailableException('The token cannot be checked now.', {
              cause,
              description: 'Service Unavailable',
            });
          });
    // A public route learns who is calling too, if the token is valid.
    if (claims) request!.user = claims;
    if (claims ?? isPublic) return true;
    challenge(context, token === undefined ? undefined : 'invalid_token');
    throw new UnauthorizedException();
  }
}
