/**
 * How the application loaded this library, and so how it loads its other packages. A dual-format package gives
 * different classes for each. The top-level `this` is the exports in CommonJS. In an ES module it is undefined, or the
 * global object when Vitest has inlined the module.
 */
export const MODULE_FORMAT: 'import' | 'require' =
  ((this as unknown) ?? globalThis) === globalThis ? 'import' : 'require';
