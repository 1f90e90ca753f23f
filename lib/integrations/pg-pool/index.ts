export { PG_POOL_CUSTOMIZERS, PgPoolAutoConfiguration, type PgPoolCustomizer } from './pg-pool.auto-configuration.js';
