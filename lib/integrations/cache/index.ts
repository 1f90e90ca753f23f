export { CACHE_CUSTOMIZERS, CacheAutoConfiguration, type CacheCustomizer } from './cache.auto-configuration.js';
export { CacheProperties } from './cache.properties.js';
