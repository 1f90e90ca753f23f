// Its peer range stops at Nest 11, so it cannot be installed here for its own types.
declare module '@nest-lab/throttler-storage-redis' {
  export const ThrottlerStorageRedisService: new (
    redis: import('ioredis').Redis,
  ) => import('@nestjs/throttler').ThrottlerStorage;
}
