/** The packages of everything that uses Redis, in the versions that go with Nest 11. */
export const REDIS_PACKAGES = {
  '@keyv/redis': '5',
  '@nest-lab/throttler-storage-redis': '1',
  '@nestjs/bullmq': '11',
  '@nestjs/cache-manager': '3',
  '@nestjs/throttler': '6',
  bullmq: '5',
  'cache-manager': '7',
  ioredis: '5',
  keyv: '5',
};

export const REDIS_USERS = ['redis', 'cache', 'queue', 'throttle'];
