// This file is CommonJS in both builds, since a literal require() inside try is the one way to load an optional package
// late that bundlers both follow and forgive.

export function loadAdapter(name: string): unknown {
  try {
    if (name === '@prisma/adapter-pg') return (require('@prisma/adapter-pg') as { PrismaPg: unknown }).PrismaPg;
    if (name === '@prisma/adapter-mariadb')
      return (require('@prisma/adapter-mariadb') as { PrismaMariaDb: unknown }).PrismaMariaDb;
    return (require('@prisma/adapter-better-sqlite3') as { PrismaBetterSqlite3: unknown }).PrismaBetterSqlite3;
  } catch (cause) {
    throw new Error(`${name} cannot be loaded: ${(cause as Error).message.split('\n')[0]}`, { cause });
  }
}
