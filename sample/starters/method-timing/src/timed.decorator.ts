const TIMED_METHODS = Symbol.for('method-timing.methods');

/**
 * Marks a method of a provider or a controller to be timed. The class stays as it is: each application that has
 * method timing on wraps its own instance.
 */
export function Timed(): MethodDecorator {
  return (prototype, name, descriptor) => {
    if (typeof prototype === 'function' || typeof descriptor?.value !== 'function') {
      const owner = typeof prototype === 'function' ? prototype : prototype.constructor;
      throw new TypeError(`@Timed() cannot time ${owner.name}.${String(name)}: put it on an instance method`);
    }
    Reflect.defineMetadata(TIMED_METHODS, new Set([...timedMethodsOf(prototype), name]), prototype);
  };
}

/** The marked methods of an instance or a prototype, inherited ones included. */
export function timedMethodsOf(target: object): (string | symbol)[] {
  return [...(Reflect.getMetadata(TIMED_METHODS, target) ?? [])];
}
