export { PRISMA_CUSTOMIZERS, type PrismaCustomizer } from './prisma-factory.js';
export { PrismaAutoConfiguration } from './prisma.auto-configuration.js';
export { providePrisma } from './provide-prisma.js';
