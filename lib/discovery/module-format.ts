/**
 * How the application loaded this library, and so how it loads its other packages. A dual-format package gives
 * different classes for each. The top-level `this` is undefined in an ES module only.
 */
export const MODULE_FORMAT: 'import' | 'require' = (this as unknown) === undefined ? 'import' : 'require';
