import { Cache, CACHE_MANAGER, CacheModule, type CacheModuleOptions } from '@nestjs/cache-manager';
import { Min } from 'class-validator';
import { AutoConfiguration, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { RedisConnectionProperties } from '../shared/connection.properties.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';
import { invalidSetting } from '../shared/invalid-setting.error.js';
import { requireVersion } from '../shared/require-version.js';

export const CACHE_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.cache-customizers');
export type CacheCustomizer = Customizer<CacheModuleOptions>;

@ConfigurationProperties('nest.cache')
export class CacheProperties extends RedisConnectionProperties {
  /** Whether a cache is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** How long an entry lives, unless it is given a time of its own. 0 is for ever. */
  @Min(0) @Property({ type: 'duration' }) ttl: number = 0;
  /** The Redis server. Default: nest.redis.url or REDIS_URL, and with neither the cache is in memory. */
  @Property({ type: String }) url?: string;
  /** Put before every key in Redis. Clearing the cache removes only these keys. */
  @Property({ type: String }) namespace: string = 'cache';
}

@AutoConfiguration({
  name: 'CacheAutoConfiguration',
  properties: [CacheProperties],
  provides: [CACHE_MANAGER],
  imports({ environment, packages }) {
    if (environment.has('nest.cache.url') && !packages.has('@keyv/redis')) {
      throw invalidSetting(
        environment,
        'nest.cache.url',
        'is set, but @keyv/redis is not a dependency',
        'install @keyv/redis@5',
      );
    }
    // Before that, it was in seconds.
    if (environment.has('nest.cache.ttl')) requireVersion(packages, 'cache-manager', '>=5', 'nest.cache.ttl');
    const useFactory = ({ ttl }: CacheProperties, customizers?: CacheCustomizer[]): Promise<CacheModuleOptions> =>
      customized<CacheModuleOptions>(ttl > 0 ? { ttl } : {}, customizers);
    return [CacheModule.registerAsync({ inject: [CacheProperties, optional(CACHE_CUSTOMIZERS)], useFactory })];
  },
})
@Integration('nest.cache', '@nestjs/cache-manager', 'CACHE_MODULE_OPTIONS', [CACHE_MANAGER, Cache])
export class CacheAutoConfiguration {}
