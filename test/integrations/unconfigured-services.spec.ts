import { HttpModule, HttpService } from '@nestjs/axios';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { EventEmitter2 } from '@nestjs/event-emitter';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { SchedulerRegistry } from '@nestjs/schedule';
import { Registry } from 'prom-client';
import { boot, configuration, moduleOf, named } from '../support/application.js';
import { cli } from '../support/cli.js';
import { bootWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';
import { realProject } from '../support/packages.js';

const logs = captureLogs();
const SECRET = { 'nest.jwt.secret': 's' };
const METRICS = { 'nest.management': { endpoints: ['metrics'], metrics: { process: false } } };
const feature = (...providers) => ({ imports: [moduleOf('Feature', { providers })] });

it.each([
  ['@nestjs/axios', HttpModule, { 'nest.http.timeout': 1 }],
  ['@nestjs/jwt', JwtModule, SECRET],
])('warns that a bare import from %s hides the properties', async (name, module, properties) => {
  await bootWith([name], properties, { imports: [moduleOf('Feature', { imports: [module] })] });
  expect(logs.warn).toEqual([expect.stringContaining(`${module.name} is imported without register()`)]);
});

describe('a service that a module lists in its providers', () => {
  it.each([
    ['@nestjs/jwt', SECRET, feature(JwtService), /^Feature lists JwtService .* nest.jwt has no effect. Remove it/],
    ['@nestjs/jwt', SECRET, { providers: [JwtService] }, /^AppModule lists JwtService/],
    ['prom-client', METRICS, feature(Registry), /^Feature lists Registry/],
    ['@nestjs/event-emitter', { 'nest.events.wildcard': true }, feature(EventEmitter2), /no effect.*Feature provides/],
    ['@nestjs/schedule', { 'nest.schedule.timeouts': true }, feature(SchedulerRegistry), /no effect.*Feature provides/],
  ])('warns for %s: %#', async (name, properties, metadata, warning) => {
    await bootWith([name], properties, metadata);
    expect(logs.warn).toEqual([expect.stringMatching(warning)]);
  });

  it('explains why Nest cannot build an HttpService', async () => {
    const starting = bootWith(['@nestjs/axios'], { 'nest.http.timeout': 1 }, feature(HttpService));
    await expect(starting).rejects.toThrow("Nest can't resolve dependencies of the HttpService");
    expect(logs.warn).toEqual([expect.stringMatching(/^Feature lists HttpService/)]);
  });

  it.each([
    ['alone', () => []],
    ['beside a ConfigModule', () => [ConfigModule.forRoot({ ignoreEnvFile: true }), ConfigModule]],
  ])('warns for a ConfigService %s, once there is a file that it misses', async (_, others) => {
    const metadata = () => ({ imports: [...others(), ...feature(ConfigService).imports] });
    await boot({ root: realProject(['@nestjs/config']) }, metadata());
    expect(logs.warn).toEqual([]);
    await boot({ root: realProject(['@nestjs/config'], { 'application.yml': 'shop.name: x' }) }, metadata());
    expect(logs.warn).toEqual([expect.stringMatching(/^Feature lists ConfigService .* application.yml has no effect/)]);
  });

  it.each([
    ['a factory', SECRET, feature({ provide: JwtService, useFactory: () => new JwtService({ secret: 'own' }) })],
    ['a class of the same name', SECRET, feature(named('JwtService'))],
    ['a service with no properties', {}, feature(JwtService)],
    ['a Registry that replaces ours', METRICS, { providers: [Registry] }],
  ])('does not warn for %s', async (_, properties, metadata) => {
    await bootWith(['@nestjs/jwt', 'prom-client'], properties, metadata);
    expect(logs.warn).toEqual([]);
  });

  it("does not warn for a starter's own", async () => {
    const include = [configuration('Tickets', feature(JwtService))];
    await boot({ root: realProject(['@nestjs/jwt']), properties: SECRET, include });
    expect(logs.warn).toEqual([]);
  });

  it('is among the warnings of check', async () => {
    const root = realProject(['@nestjs/jwt'], {
      'dist/app.module.js': `import { Module } from '@nestjs/common';
        import { JwtService } from '@nestjs/jwt';
        import { AutoConfigModule } from 'nestjs-autoconfig';
        export class AppModule {}
        Module({ imports: [AutoConfigModule.forRoot()], providers: [JwtService] })(AppModule);`,
    });
    expect((await cli(root, 'check --nest.jwt.secret=s')).error).toContain('Warning: AppModule lists JwtService');
  });
});
