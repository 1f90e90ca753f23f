import { Controller, Get } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { HealthIndicatorService, TerminusModule } from '@nestjs/terminus';
import { Test } from '@nestjs/testing';
import { ConditionalOnProperty, ConfigurationProperties, contribute, Property } from 'nestjs-autoconfig';
import { HEALTH_INDICATORS, MANAGEMENT_ENDPOINTS, METRICS } from 'nestjs-autoconfig/integrations/management';
import { Gauge } from 'prom-client';
import { appModule, closeLater, configuration, reported, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { ADAPTERS, bootWith, serveWith } from '../support/integration.js';
import { realProject } from '../support/packages.js';
import { withVariables } from '../support/process.js';

const NEEDS = ['@nestjs/terminus', 'prom-client'];
const SENSITIVE = ['conditions', 'configprops', 'env', 'providers'];
const indicator = (useValue) => contribute(HEALTH_INDICATORS, { useValue });

@Controller()
class Orders {
  @Get('orders/:id') one() {}
}

describe.each(ADAPTERS)('on %s', (_, Adapter) => {
  const serve = (management = {}, metadata = {}, more = {}, prepare?) =>
    serveWith(NEEDS, { nest: { management }, ...more }, metadata, Adapter, prepare);
  const statuses = (get, paths, headers?) =>
    Promise.all(paths.map(async (path) => (await get(`/actuator/${path}`, headers)).status));

  it('only health is on by default, with no details, past guards and prefix', async () => {
    const providers = [
      indicator({ name: 'disk', check: () => ({ free: 1 }) }),
      value(APP_GUARD, { canActivate: () => false }),
    ];
    const { get } = await serve({}, { providers }, {}, (app) => app.setGlobalPrefix('api'));
    expect((await get('/actuator/health')).body).toEqual({ status: 'ok' });
    expect(await statuses(get, ['health/liveness', 'health/readiness', 'info', 'metrics', ...SENSITIVE])).toEqual([
      200, 200, 404, 404, 404, 404, 404, 404,
    ]);
  });

  it('a failing indicator turns health and readiness down, but not liveness', async () => {
    const providers = [
      indicator({ name: 'db', check: () => Promise.reject(new Error('no postgres://ada:hunter2@db')) }),
      indicator({ name: 'slow', check: () => new Promise(() => undefined) }),
      indicator({ name: 'loop', liveness: true, check: () => ({ lag: 1 }) }),
      contribute(HEALTH_INDICATORS, {
        inject: [HealthIndicatorService],
        useFactory: (service) => () => service.check('own').down(),
      }),
    ];
    const { get } = await serve({ health: { showDetails: true, timeout: 50 } }, { providers });
    expect(await statuses(get, ['health', 'health/readiness', 'health/liveness'])).toEqual([503, 503, 200]);
    expect((await get('/actuator/health')).body.details).toMatchObject({
      db: { status: 'down', message: 'no postgres://***@db' },
      slow: { status: 'down' },
      loop: { status: 'up', lag: 1 },
      own: { status: 'down' },
    });
    expect((await (await serve({ 'health.timeout': 50 }, { providers })).get('/actuator/health')).body).toEqual({
      status: 'error',
    });
  });

  it('an application that uses terminus gets no new route, unless it lists health', async () => {
    const metadata = { imports: [TerminusModule] };
    expect(await statuses((await serve({}, metadata)).get, ['health'])).toEqual([404]);
    expect(await statuses((await serve({ endpoints: 'health' }, metadata)).get, ['health'])).toEqual([200]);
  });

  it("the application's own route wins", async () => {
    @Controller('actuator/health')
    class Own {
      @Get() get() {
        return 'own';
      }
    }
    expect((await (await serve({}, { controllers: [Own] })).get('/actuator/health')).text).toBe('own');
  });

  it('serves info, and an endpoint of the application, under the base path', async () => {
    const providers = ['shown', 'unlisted'].map((id) =>
      contribute(MANAGEMENT_ENDPOINTS, { useValue: { id, read: () => [id] } }),
    );
    const { get } = await serve({ basePath: '/ops', endpoints: 'info,shown', info: { team: 'core' } }, { providers });
    expect((await get('/ops/info')).body).toEqual({ name: 'shop', version: '2.1.0', team: 'core' });
    expect([(await get('/ops/shown')).body, (await get('/ops/unlisted')).status]).toEqual([['shown'], 404]);
  });

  it('labels request metrics by route pattern, and takes more metrics', async () => {
    const gauge = contribute(METRICS, {
      useValue: (registry) => new Gauge({ name: 'stock', help: 'Stock.', registers: [registry] }).set(3),
    });
    const { get } = await serve({ endpoints: 'metrics' }, { controllers: [Orders], providers: [gauge] });
    for (const path of ['/orders/1', '/orders/2', '/random-1', '/random-2']) await get(path);
    const { text } = await get('/actuator/metrics');
    expect(text).toContain('http_request_duration_seconds_count{method="GET",route="/orders/:id",status_code="200"} 2');
    expect(text).toContain('http_request_duration_seconds_count{method="GET",route="unmatched",status_code="404"} 2');
    expect(text).toMatch(/^process_cpu_seconds_total .*^stock 3$/ms);
  });

  it('sensitive endpoints need the token', async () => {
    const { get } = await serve({ endpoints: '*', token: 'hunter2' }, { controllers: [Orders] });
    for (const authorization of ['', 'Bearer', 'Bearer hunter', 'Basic hunter2']) {
      expect(await statuses(get, [...SENSITIVE, 'info'], { authorization })).toEqual([401, 401, 401, 401, 200]);
    }
    const read = async (id) => (await get(`/actuator/${id}`, { authorization: 'Bearer hunter2' })).body;
    expect((await read('conditions')).configurations).toContainEqual(
      expect.objectContaining({ name: 'HealthAutoConfiguration', status: 'applied' }),
    );
    expect((await read('providers')).modules).toContainEqual({
      name: 'AppModule',
      providers: [],
      controllers: ['Orders'],
    });
  });
});

describe('env and configprops', () => {
  class Account {
    @Property({ secret: true }) pin: string;
  }
  @ConfigurationProperties('shop')
  class Shop {
    name = 'Corner';
    @Property() url: string;
    @Property({ secret: true }) seed: string;
    @Property({ mapOf: Account }) accounts: Record<string, Account>;
  }
  @ConfigurationProperties('sms')
  class Sms {
    @Property({ secret: true }) sid: string;
  }
  const imports = [configuration('Sms', { properties: [Sms] }, ConditionalOnProperty('sms.on'))];
  const variables = {
    VIA_PLACEHOLDER: 'hunter2-a',
    IN_URL: 'hunter2-b',
    SHOP_ACCOUNTS_EU_WEST_PIN: 'hunter2-c',
    SHOP_URL: 'redis://ada:hunter2-e@low',
    AWS_SECRET_ACCESS_KEY: 'hunter2-f',
  };
  const properties = {
    shop: { url: 'redis://ada:${IN_URL}@cache/0?password=hunter2-g', seed: 'x${VIA_PLACEHOLDER}', city: 'Oslo' },
    'sms.sid': 'hunter2-h',
  };
  const read = (showValues) =>
    withVariables(variables, async () => {
      const management = { endpoints: 'env,configprops', showValues };
      const { get } = await serveWith([], { nest: { management }, ...properties }, { imports, providers: [Shop] });
      return [await get('/actuator/env'), await get('/actuator/configprops')];
    });

  it('mask every value by default', async () => {
    const [env, configprops] = await read(false);
    const values = [...env.body.sources, ...configprops.body.classes].flatMap((group) =>
      group.properties.map((one) => one.value),
    );
    expect([...new Set(values)]).toEqual(['******']);
    expect(env.body.sources[0].properties).toContainEqual({
      key: 'shop.city',
      value: '******',
      origin: 'the properties option',
    });
  });

  it('show values when asked, but never a secret or the credentials in a URL', async () => {
    const [env, configprops] = await read(true);
    expect(env.text + configprops.text).not.toContain('hunter2');
    expect(env.text).toContain('Oslo');
    expect(configprops.body.classes.find(({ name }) => name === 'Shop').properties.slice(0, 2)).toEqual([
      { key: 'shop.name', value: 'Corner', origin: 'the initial value' },
      { key: 'shop.url', value: 'redis://******@cache/0?password=******', origin: 'the properties option' },
    ]);
  });
});

describe('the start-up', () => {
  it.each([...SENSITIVE, 'own'])('fails in production with %s and no token', async (id) => {
    const providers = [contribute(MANAGEMENT_ENDPOINTS, { useValue: { id: 'own', sensitive: true } })];
    const properties = { 'nest.management.endpoints': id, 'nest.profiles.active': 'production' };
    expect((await failureOf(serveWith([], properties, { providers }))).culprit).toBe('nest.management.token');
  });

  it.each([
    ['metrics', 'install prom-client'],
    ['beans', 'use info, conditions'],
  ])('fails if %s is listed but not available', async (id, fix) => {
    expect((await failureOf(serveWith([], { 'nest.management.endpoints': id }))).fix).toContain(fix);
  });

  it('serves nothing when management is disabled', async () => {
    const { get } = await serveWith(NEEDS, { 'nest.management': { enabled: false, endpoints: 'info' } });
    expect([(await get('/actuator/health')).status, (await get('/actuator/info')).status]).toEqual([404, 404]);
  });

  it('tolerates having no adapter', async () => {
    const needs = [...NEEDS, '@nestjs/swagger'];
    const properties = { 'nest.management.endpoints': '*', 'nest.openapi.enabled': true };
    expect(reported(await bootWith(needs, properties), 'HealthAutoConfiguration').status).toBe('skipped');
    const module = closeLater(
      await Test.createTestingModule({ imports: [appModule({ root: realProject(needs), properties })] }).compile(),
    );
    expect(reported(await module.init(), 'HealthAutoConfiguration').status).toBe('applied');
  });
});
