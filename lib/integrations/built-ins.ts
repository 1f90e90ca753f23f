import type { Entry, Starter } from '../discovery/installation.js';

const TOKENS: Record<string, string[]> = {
  ConfigService: ['ConfigService'],
  DataSource: ['DataSource', 'EntityManager'],
  Mongo: ['DatabaseConnection'],
  Redis: ['Redis'],
  Cache: ['CACHE_MANAGER', 'Cache'],
  Throttle: ['THROTTLER:MODULE_OPTIONS'],
  Schedule: ['SchedulerRegistry'],
  Events: ['EventEmitter', 'EventEmitter2'],
  HttpClient: ['HttpService'],
  Jwt: ['JwtService'],
  Logging: ['PinoLogger'],
  Health: ['HealthCheckService', 'HealthIndicatorService'],
  Metrics: ['Registry'],
};

function builtIn(
  folder: string,
  name: string,
  prefix: string | undefined,
  onPackage: string[],
  ...onProperty: string[]
): Entry {
  // Not a literal, or a bundler would follow it to packages that are not installed.
  const file = ['.', folder, 'index.js'].join('/');
  const load = (): unknown => import(/* webpackIgnore: true */ /* @vite-ignore */ file);
  return {
    import: `./integrations/${folder}`,
    name: `${name}AutoConfiguration`,
    prefix,
    provides: TOKENS[name] ?? [],
    onPackage,
    onProperty,
    load,
  };
}

const TYPEORM = ['@nestjs/typeorm'];

const entries = [
  builtIn('config', 'ConfigService', undefined, ['@nestjs/config']),
  builtIn('datasource', 'DataSource', 'nest.datasource', TYPEORM),
  builtIn('datasource', 'NamedDataSources', 'nest.datasource', TYPEORM, 'nest.datasource.named'),
  builtIn('mongo', 'Mongo', 'nest.mongo', ['@nestjs/mongoose']),
  builtIn('redis', 'Redis', 'nest.redis', ['ioredis']),
  builtIn('cache', 'Cache', 'nest.cache', ['@nestjs/cache-manager']),
  builtIn('cache-redis', 'RedisCache', 'nest.cache', ['@nestjs/cache-manager', '@keyv/redis']),
  builtIn('queue', 'Queue', 'nest.queue', ['@nestjs/bullmq', 'ioredis']),
  builtIn('throttle', 'Throttle', 'nest.throttle', ['@nestjs/throttler']),
  builtIn('throttle-redis', 'RedisThrottle', 'nest.throttle', [
    '@nestjs/throttler',
    '@nest-lab/throttler-storage-redis',
    'ioredis',
  ]),
  builtIn('schedule', 'Schedule', 'nest.schedule', ['@nestjs/schedule']),
  builtIn('events', 'Events', 'nest.events', ['@nestjs/event-emitter']),
  builtIn('http', 'HttpClient', 'nest.http', ['@nestjs/axios']),
  builtIn('jwt', 'Jwt', 'nest.jwt', ['@nestjs/jwt']),
  builtIn('logging', 'Logging', 'nest.logging', ['nestjs-pino']),
  builtIn('openapi', 'OpenApi', 'nest.openapi', ['@nestjs/swagger'], 'nest.openapi.enabled'),
  builtIn('validation', 'Validation', 'nest.validation', ['class-validator'], 'nest.validation.enabled'),
  builtIn('management', 'Management', 'nest.management', [], 'nest.management.endpoints'),
  builtIn('health', 'Health', 'nest.management.health', ['@nestjs/terminus']),
  builtIn('metrics', 'Metrics', 'nest.management.metrics', ['prom-client']),
];

/** The library as a starter of its own, so that its configurations are found however it was installed. */
export const BUILT_INS: Starter = {
  name: 'nestjs-autoconfig',
  location: 'built in',
  dependents: [undefined],
  manifest: () => ({ entries }),
};
