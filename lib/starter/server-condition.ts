import { Conditional, type ConditionContext, type Verdict } from '../index.js';
import { DEV_SERVICES, reserveDevService } from './dev-services/reserve-dev-service.js';
import { flagOf } from './environment.js';
import { addressOf, type ServerLocation } from './url/server-location.js';

/** Says whether the application needs the connection, such as by injecting its client. */
export type IsUsed = (context: ConditionContext) => boolean;

/** Matches when `serverVerdict()` does. */
export function ConditionalOnServer(location: ServerLocation, isUsed: IsUsed = () => true): ClassDecorator {
  const hasUrl = (context: ConditionContext): Promise<Verdict> => serverVerdict(context, location, isUsed);
  return Conditional(hasUrl);
}

/**
 * Matches when the server has an address, which `ServerUrl.read()` then gives. A common variable, or a dev service, is
 * enough only if `isUsed` says so. The application may have set the variable for a client of its own.
 */
export async function serverVerdict(
  context: ConditionContext,
  location: ServerLocation,
  isUsed: IsUsed,
): Promise<Verdict> {
  const { environment } = context;
  const { prefix, sharedPrefix, variable, devService } = location;
  const own = `${prefix}.${location.urlName ?? 'url'}`;
  const flip = `set ${own}`;
  const key = addressOf(environment, location)?.key;
  if (key === undefined) {
    const keys = [own, ...(sharedPrefix ? [`${sharedPrefix}.url`] : []), ...(variable ? [variable] : [])];
    const facts = keys.map((one) => ({ kind: 'property', key: one, isSet: false }) as const);
    const reason = `${own} is not set (set it in application.yml, or ${variable ?? own.replace(/\./g, '_').replace(/-/g, '').toUpperCase()})`;
    if (!devService || !flagOf(environment, DEV_SERVICES) || !isUsed(context))
      return { matched: false, reason, flip, facts };
    const reserved = await reserveDevService(context, devService);
    if (typeof reserved === 'string') return { matched: false, reason: `${reason}, and ${reserved}`, flip, facts };
    return { matched: true, reason: `${own} is not set, so ${reserved.description}`, facts };
  }

  const inPlaceOf = key.startsWith(`${prefix}.`) ? undefined : own;
  const facts = [{ kind: 'property', key, isSet: true, inPlaceOf }] as const;
  const found = `${key} is set (${environment.origin(key)})${inPlaceOf ? ` in place of ${inPlaceOf}` : ''}`;
  if (key !== variable) return { matched: true, reason: found, facts };
  if (isUsed(context)) return { matched: true, reason: `${found}, and the application uses it`, facts };
  return {
    matched: false,
    reason: `${found}, but nothing in the application uses it (set ${own} to connect even so)`,
    flip,
    facts,
  };
}
