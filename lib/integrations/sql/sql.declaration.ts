import type { Declaration } from '../declaration.js';

/** It has no configuration of its own. It reads `nest.datasource` for TypeORM, the pg pool and Prisma. */
export const sql: Declaration = { folder: 'sql', configurations: [] };
