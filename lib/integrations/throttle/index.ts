import { APP_GUARD } from '@nestjs/core';
import { getOptionsToken, ThrottlerGuard, ThrottlerModule, type ThrottlerModuleOptions } from '@nestjs/throttler';
import { IsInt, IsOptional, Min } from 'class-validator';
import { AnyOf, AutoConfiguration, ConditionalOnProperty, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { RedisConnectionProperties } from '../shared/connection.properties.js';
import { customized, defined, optional, type Customizer } from '../shared/customizer.js';
import { invalidSetting } from '../shared/invalid-setting.error.js';
import { requireVersion } from '../shared/require-version.js';

type Options = Exclude<ThrottlerModuleOptions, unknown[]>;

export const THROTTLE_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.throttle-customizers');
export type ThrottleCustomizer = Customizer<Options>;

class LimitSettings {
  /** How many requests one client may make to one route within ttl. */
  @IsInt() @Min(1) @Property({ type: Number }) limit!: number;
  /** The span of time that the limit is for. */
  @Min(1) @Property({ type: 'duration' }) ttl: number = 60_000;
  /** How long a client that is over the limit is refused. Default: ttl. */
  @Property({ type: 'duration' }) blockDuration?: number;
}

@ConfigurationProperties('nest.throttle')
export class ThrottleProperties extends RedisConnectionProperties {
  /** Whether requests are limited, once a limit is set. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** How many requests one client may make to one route within ttl. */
  @IsOptional() @IsInt() @Min(1) @Property({ type: Number }) limit?: number;
  /** The span of time that the limit is for. */
  @Min(1) @Property({ type: 'duration' }) ttl: number = 60_000;
  /** How long a client that is over the limit is refused. Default: ttl. */
  @Property({ type: 'duration' }) blockDuration?: number;
  /** More limits, by the name that @Throttle() and @SkipThrottle() take. */
  @Property({ mapOf: LimitSettings }) named: Record<string, LimitSettings> = {};
  /** The Redis server that holds the counts. Default: nest.redis.url or REDIS_URL, and with neither they are in memory. */
  @Property({ type: String }) url?: string;
}

function useFactory(
  { limit, ttl, blockDuration, named }: ThrottleProperties,
  customizers?: ThrottleCustomizer[],
): Promise<Options> {
  const limits = { ...(limit !== undefined && { default: { limit, ttl, blockDuration } }), ...named };
  const throttlers = Object.entries(limits).map(([name, settings]) => defined({ name, ...settings }));
  // The guard knows HTTP requests only, and would throw for a message or a GraphQL field.
  return customized<Options>({ throttlers, skipIf: (context) => context.getType() !== 'http' }, customizers);
}

class GlobalThrottlerGuard {}

@AutoConfiguration({
  name: 'ThrottleAutoConfiguration',
  properties: [ThrottleProperties],
  provides: [getOptionsToken()],
  providers: [ThrottlerGuard],
  imports({ environment, packages, graph }) {
    requireVersion(packages, '@nestjs/throttler', '>=6', 'nest.throttle');
    const needed = ['@nest-lab/throttler-storage-redis', 'ioredis'];
    if (environment.has('nest.throttle.url') && !needed.every((name) => packages.has(name))) {
      throw invalidSetting(
        environment,
        'nest.throttle.url',
        'is set, but the storage is not a dependency',
        `install ${needed.join(' and ')}`,
      );
    }
    const root = ThrottlerModule.forRootAsync({
      inject: [ThrottleProperties, optional(THROTTLE_CUSTOMIZERS)],
      useFactory,
    });
    // A guard of the application's own would count each request a second time. A replacement of ours would not.
    if (graph.isInjected(getOptionsToken()) && !graph.hasProvider(ThrottlerGuard)) return [root];
    return [root, { module: GlobalThrottlerGuard, providers: [{ provide: APP_GUARD, useExisting: ThrottlerGuard }] }];
  },
})
@Integration('nest.throttle', '@nestjs/throttler', getOptionsToken())
@AnyOf(ConditionalOnProperty('nest.throttle.limit'), ConditionalOnProperty('nest.throttle.named'))
export class ThrottleAutoConfiguration {}
