import type { InjectionToken } from '@nestjs/common';
import { recordsToWrite } from './configuration-records.js';
import type { ProvideOptions } from './provide-options.js';

/**
 * Makes a method of a configuration the factory of a default provider. It may be async.
 * Without `token`, the token is the method's return type, which must then be a class.
 *
 * @example `@Provide(Mailer, { destroy: 'close' }) async mailer(properties: MailerProperties) { … }`
 */
export function Provide(token?: InjectionToken, options?: ProvideOptions): MethodDecorator;
export function Provide(options: ProvideOptions): MethodDecorator;
export function Provide(first?: InjectionToken | ProvideOptions, second: ProvideOptions = {}): MethodDecorator {
  const [token, options] = typeof first === 'object' ? [undefined, first] : [first, second];
  return (target, method) => {
    const isStatic = typeof target === 'function';
    const injected = takeMetadata<{ index: number; param: unknown }>('self:paramtypes', target);
    recordsToWrite(isStatic ? target : target.constructor).methods.set(method, {
      token,
      options,
      isStatic,
      injected: new Map(injected.map(({ index, param }) => [index, param])),
      optional: takeMetadata<number>('optional:paramtypes', target),
    });
  };
}

/**
 * `@Inject()` and `@Optional()` file a parameter under the prototype without saying which method it belongs to.
 * They run just before the method's own decorators, so whatever is there now belongs to this method.
 */
function takeMetadata<T>(key: string, prototype: object): T[] {
  const entries = (Reflect.getOwnMetadata(key, prototype) ?? []) as T[];
  Reflect.deleteMetadata(key, prototype);
  return entries;
}
