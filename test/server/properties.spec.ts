import { Controller, Get } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Test } from '@nestjs/testing';
import { APPLICATION_CONFIGURERS, ConditionsReport, contribute } from 'nestjs-autoconfig';
import { createApplication } from 'nestjs-autoconfig/testing';
import { appModule, closeLater, configuration, reported } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { ADAPTERS, bootWith, serveWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';
import { realProject } from '../support/packages.js';

const logs = captureLogs();

@Controller()
class Hello {
  @Get('hello') hello() {
    return 'hello';
  }
}

it.each([
  [{ 'cors.credentials': true }, 'nest.server.cors.origins is required'],
  [{ 'cors.origins': 'shop.example.com' }, 'has an item that is not an origin, at position 1'],
  [{ 'cors.origins': 'https://a.test, https://a.test/path' }, 'at position 2'],
  [{ 'cors.origins': 'https://*' }, 'is not an origin'],
  [{ 'cors.origins': 'https://*.com' }, 'is not an origin'],
  [{ cors: { origins: '*', 'max-age': 600 } }, 'nest.server.cors.max-age has no unit'],
  [{ 'static.max-age': 3600 }, 'nest.server.static.max-age has no unit'],
  [{ 'static.location': 'missing' }, 'there is no folder'],
  [{ static: { location: '.', fallback: 'missing.html' } }, 'has the fallback missing.html'],
  [{ 'global-prefix-exclude': 'health' }, 'is set without nest.server.global-prefix'],
  [{ versioning: { type: 'uri', header: 'x-v' } }, 'is set, but the type is uri'],
  [{ 'versioning.type': 'path' }, 'nest.server.versioning.type'],
  [{ 'body-limit': 'big' }, 'nest.server.body-limit'],
  [{ 'trust-proxy': 'nginx' }, 'is not an address or a subnet'],
  [{ 'multipart.max-files': 1.5 }, 'must be a whole number'],
  [{ 'views.location': 'views' }, 'hbs and pug are installed'],
])('%j stops the start-up', async (server, problem) => {
  const { message } = await failureOf(serveWith(['hbs', 'pug'], { 'nest.server': server }));
  expect(message).toContain(problem);
});

it('a setting that is switched off needs no package', async () => {
  const server = {
    compression: { enabled: false, 'min-size': '1KB' },
    'request-context': { enabled: false, header: 'x' },
  };
  const { app } = await serveWith([], { 'nest.server': server });
  expect(reported(app, 'CompressionAutoConfiguration').status).toBe('skipped');
});

it('a script that shares the properties of a web application starts without them', async () => {
  const app = await bootWith([], { 'nest.server': { port: 80, 'compression.enabled': true, 'ssl.key': 'key.pem' } });
  expect([reported(app, 'CompressionAutoConfiguration').status, logs.warn]).toEqual(['skipped', []]);
});

it('the text of the report has one line for the settings that are not set', async () => {
  const text = (await bootWith([])).get(ConditionsReport).toString();
  expect(text).toMatch(/skipped because their properties are not set: nest.server.body-limit, .*nest.server.views\n/);
  expect(text).not.toContain('CorsAutoConfiguration');
});

it('the prefix is in an OpenAPI document that main.ts builds', async () => {
  let document;
  const prepare = (app) => (document = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  await serveWith([], { 'nest.server.global-prefix': 'api' }, { controllers: [Hello] }, undefined, prepare);
  expect(Object.keys(document.paths)).toEqual(['/api/hello']);
});

describe.each(ADAPTERS)('an application configurer on %s', (name, Adapter) => {
  it('is called before main.ts, and awaited once before the routes exist', async () => {
    const calls = [];
    const configurer = {
      onApplicationCreated: (app) => calls.push(typeof (app.set ?? app.register)),
      async beforeApplicationInit(app, { backOff }) {
        await new Promise(setImmediate);
        calls.push('init');
        app.setGlobalPrefix('late');
        backOff('replaced for this test');
      },
    };
    const imports = [
      configuration('Starter', { providers: [contribute(APPLICATION_CONFIGURERS, { useValue: configurer })] }),
    ];
    const { app, get } = await serveWith([], {}, { imports, controllers: [Hello] }, Adapter, () => calls.push('main'));
    await app.init();
    expect([calls, (await get('/late/hello')).text]).toEqual([['function', 'main', 'init'], 'hello']);
    expect(reported(app, 'Starter').providers).toMatchObject([
      { status: 'replaced', reason: 'replaced for this test' },
    ]);
  });

  it('is reached by createApplication(), which takes the installed platform', async () => {
    const root = realProject([`@nestjs/platform-${name.toLowerCase()}`]);
    const imports = [appModule({ root, properties: { 'nest.server.global-prefix': 'api' } }, { controllers: [Hello] })];
    const app = closeLater(await createApplication(await Test.createTestingModule({ imports }).compile()));
    await app.listen(0, '127.0.0.1');
    expect([app.getHttpAdapter().getType(), await (await fetch(`${await app.getUrl()}/api/hello`)).text()]).toEqual([
      name.toLowerCase(),
      'hello',
    ]);
  });
});
