import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertSame, finish, race, row } from './measure.js';
import { HOME, write } from './workspace.js';

const STARTERS = ['greeter', 'greeter-autoconfigure', 'greeter-starter', 'request-trace', 'audit'];

/** The starters' classes carry our decorators. Wired by hand they would not, so there the decorators do nothing. */
const NO_LIBRARY = [
  'AutoConfiguration',
  'ConditionalOnProperty',
  'ConditionalOnWebApplication',
  'ConfigurationProperties',
  'Property',
  'Provide',
]
  .map((name) => `export const ${name} = () => () => undefined;`)
  .join('\n');

const SERVE = `await app.listen(0, '127.0.0.1');
  let proof;
  if (process.argv[2] === 'prove') {
    const url = await app.getUrl();
    const post = (text) => fetch(url + '/notes', { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ text }) });
    proof = [(await post('hello')).status, (await post('')).status, (await fetch(url)).headers.get('x-request-id').length];
    for (const path of ['/greeting', '/notes']) proof.push(await (await fetch(url + path)).text());
    const json = async (path) => (await fetch(url + path)).json();
    proof.push((await json('/actuator/health')).status, (await json('/audit')).length, (await json('/docs-json')).paths['/notes']);
  }
  await app.close();
  ${finish('proof')}`;

const OURS = `import { NestFactory } from '@nestjs/core';
  import { AppModule } from './dist/app.module.js';
  const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
  ${SERVE}`;

const BY_HAND = `import { readFileSync } from 'node:fs';
  import { Controller, Get, Inject, Module, ValidationPipe } from '@nestjs/common';
  import { ConfigModule } from '@nestjs/config';
  import { NestFactory } from '@nestjs/core';
  import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
  import { HealthCheckService, TerminusModule, TypeOrmHealthIndicator } from '@nestjs/terminus';
  import { TypeOrmModule } from '@nestjs/typeorm';
  import { AuditLogger, AuditService } from '@sample/audit-nestjs-starter';
  import { Greeter } from '@sample/greeter';
  import { GreeterProperties } from '@sample/greeter-nestjs-autoconfigure';
  import { validateSync } from 'class-validator';
  import { parse } from 'yaml';
  import { AuditController } from './dist/audit.controller.js';
  import { GreetingController } from './dist/greeting.controller.js';
  import { NotesModule } from './dist/notes/notes.module.js';
  import { RecentEvents } from './dist/recent-events.js';
  import { RequestTrace, RequestTraceProperties } from '@sample/request-trace-nestjs-starter';
  import { RequestTraceMiddleware } from './node_modules/@sample/request-trace-nestjs-starter/dist/request-trace.middleware.js';
  import { TracedLogging } from './node_modules/@sample/request-trace-nestjs-starter/dist/traced-logging.js';

  const values = parse(readFileSync('application.yml', 'utf8'));
  const valid = (properties) => { if (validateSync(properties).length > 0) throw new Error('invalid'); return properties; };
  const greeter = Object.assign(new GreeterProperties(), { userName: values.greeter['user-name'] });
  valid(Object.assign(greeter.messages, values.greeter.messages));
  const trace = Object.assign(new RequestTraceProperties(), { excludedPaths: values['request-trace']['excluded-paths'] });

  class Health {
    constructor(health, database) { Object.assign(this, { health, database }); }
    get() { return this.health.check([() => this.database.pingCheck('datasource')]); }
  }
  [HealthCheckService, TypeOrmHealthIndicator].forEach((token, index) => Inject(token)(Health, undefined, index));
  Get()(Health.prototype, 'get', Object.getOwnPropertyDescriptor(Health.prototype, 'get'));
  Controller('actuator/health')(Health);

  class AppModule { configure(consumer) { consumer.apply(RequestTraceMiddleware).forRoutes('*'); } }
  Module({
    imports: [
      ConfigModule.forRoot({ load: [() => values] }),
      TypeOrmModule.forRoot({ type: 'sqljs', autoLoadEntities: true, migrations: ['dist/migrations/*.js'], migrationsRun: true }),
      TerminusModule,
      NotesModule,
    ],
    controllers: [GreetingController, AuditController, Health],
    providers: [
      RecentEvents, AuditService, RequestTrace, TracedLogging,
      { provide: AuditLogger, useExisting: RecentEvents },
      { provide: Greeter, useValue: new Greeter(valid(greeter)) },
      { provide: RequestTraceProperties, useValue: valid(trace) },
    ],
  })(AppModule);
  const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
  app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
  SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  ${SERVE}`;

function copyOfSample(name, files) {
  const root = join(HOME, name);
  cpSync('sample/app', root, { recursive: true });
  for (const folder of STARTERS.map((one) => `sample/starters/${one}`)) {
    cpSync(folder, join(root, 'node_modules', JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).name), {
      recursive: true,
    });
  }
  return write(root, files);
}

export function sample(rounds) {
  const auto = copyOfSample('sample-auto', { 'main.js': OURS });
  const hand = copyOfSample('sample-hand', {
    'main.js': BY_HAND,
    'node_modules/nestjs-autoconfig/package.json': { type: 'module', exports: './index.js' },
    'node_modules/nestjs-autoconfig/index.js': NO_LIBRARY,
  });
  assertSame(...Object.values(race({ auto: [auto, 'prove'], hand: [hand, 'prove'] }, 1)));
  const results = race({ auto, hand }, Math.ceil(rounds / 2));
  row('The sample, against the same application wired by hand', results.auto, results.hand, 'time', 1.05);
  row('The same, peak memory', results.auto, results.hand, 'memory');
}
