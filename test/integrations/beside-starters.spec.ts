import { HttpModule, HttpService } from '@nestjs/axios';
import { CACHE_MANAGER, CacheModule } from '@nestjs/cache-manager';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { boot, configuration, reported, user } from '../support/application.js';
import { realProject } from '../support/packages.js';

const lifetime = async (cache) => {
  await cache.set('key', 1);
  return Math.round(((await cache.ttl('key')) - Date.now()) / 3_600_000);
};

describe.each([
  {
    name: 'Jwt',
    needs: '@nestjs/jwt',
    token: JwtService,
    module: () => JwtModule.register({ secret: 'of the starter', signOptions: { issuer: 'starter' } }),
    properties: { 'nest.jwt': { secret: 'of the application', issuer: 'application' } },
    read: (jwt) => jwt.decode(jwt.sign({})).iss,
    expected: ['application', 'starter'],
  },
  {
    name: 'HttpClient',
    needs: '@nestjs/axios',
    token: HttpService,
    module: () => HttpModule.register({ timeout: 1 }),
    properties: { 'nest.http.timeout': '2s' },
    read: (http) => http.axiosRef.defaults.timeout,
    expected: [2000, 1],
  },
  {
    name: 'Cache',
    needs: '@nestjs/cache-manager',
    token: CACHE_MANAGER,
    module: () => CacheModule.register({ ttl: 3_600_000 }),
    properties: { 'nest.cache.ttl': '2h' },
    read: lifetime,
    expected: [2, 1],
  },
])('$name beside a starter that registers the module for itself', ({ name, needs, token, module, ...rest }) => {
  const start = (providers) => {
    const starter = configuration('Starter', {
      imports: [module()],
      providers: [user('starter', token)],
      exports: ['starter'],
    });
    return boot({ root: realProject([needs]), include: [starter], properties: rest.properties }, { providers });
  };

  it('gives each side its own settings', async () => {
    const app = await start([user('application', token)]);
    const seen = await Promise.all(['application', 'starter'].map((side) => rest.read(app.get(side))));
    expect(seen).toEqual(rest.expected);
  });

  it('stays off while the application does not inject it', async () => {
    expect(reported(await start([]), `${name}AutoConfiguration`).status).toBe('skipped');
  });
});
