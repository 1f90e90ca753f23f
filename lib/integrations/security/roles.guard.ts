import {
  ForbiddenException,
  Inject,
  Injectable,
  Logger,
  Optional,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { accessIn } from './access.js';
import { challenge, requestOf } from './request-of.js';
import { SecurityProperties } from './security.properties.js';
import type { Claims } from './token-verifier.js';

const NOT_SET =
  'A route with @Roles() has refused a request with no user. nest.security is off, so no token is checked, and routes without @Roles() are open. Set nest.security.enabled=true, or nest.security.jwt.issuer-uri.';

/** Checks `@Roles()` against `request.user`, whichever guard has put that there. */
@Injectable()
export class RolesGuard implements CanActivate {
  private hasWarned = false;

  constructor(@Optional() @Inject(SecurityProperties) private readonly properties?: SecurityProperties) {}

  canActivate(context: ExecutionContext): boolean {
    const access = accessIn(context);
    if (access === undefined || access === 'public') return true;
    const user = requestOf(context)?.user;
    if (!user) {
      if (!this.properties && !this.hasWarned) new Logger('AutoConfig').warn(NOT_SET);
      this.hasWarned = true;
      challenge(context);
      throw new UnauthorizedException();
    }
    if (rolesIn(user, this.properties?.rolesClaim ?? 'roles').some((role) => access.includes(role as string)))
      return true;
    challenge(context, 'insufficient_scope');
    throw new ForbiddenException();
  }
}

/** A claim's own name may have dots, as a URL does. Text is a list with spaces, as `scope` is. */
function rolesIn(claims: Claims, name: string): unknown[] {
  const found =
    claims[name] ?? name.split('.').reduce<unknown>((value, part) => (Object(value) as Claims)[part], claims);
  return typeof found === 'string' ? found.split(' ') : Array.isArray(found) ? found : [];
}
