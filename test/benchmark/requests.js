import { compare } from './measure.js';
import { listening, requestRound } from './rates.js';
import { project } from './workspace.js';

const LISTEN = `const app = await NestFactory.create(AppModule, { logger: ['error'] });
  const server = await app.listen(0, '127.0.0.1');`;

const main = (metadata, listen = LISTEN) => `import { Controller, Get, Inject, Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { AutoConfigModule, AutoConfiguration, run } from 'nestjs-autoconfig';
  class Words { word() { return 'hello'; } }
  class Greeter { constructor(words) { this.words = words; } greet() { return this.words.word(); } }
  Inject(Words)(Greeter, undefined, 0);
  class Hello { constructor(greeter) { this.greeter = greeter; } get() { return this.greeter.greet(); } }
  Inject(Greeter)(Hello, undefined, 0);
  Get()(Hello.prototype, 'get', Object.getOwnPropertyDescriptor(Hello.prototype, 'get'));
  Controller()(Hello);
  class Greeting {}
  const auto = () => (AutoConfiguration({ providers: [Words, Greeter] })(Greeting), AutoConfigModule.forRoot({ include: [Greeting] }));
  class AppModule {}
  Module({ controllers: [Hello], ${metadata} })(AppModule);
  ${listen}
  console.log('Listening on http://127.0.0.1:' + server.address().port);`;

const SERVER_YAML = `nest.server:
  port: 0
  address: 127.0.0.1
  cors.origins: https://shop.example.com
  body-limit: 1MB
  trust-proxy: 1
  security-headers.enabled: true
  compression.enabled: true
  cookies.secret: secret
  request-context.enabled: true`;

const RUN = `const server = (await run(AppModule, { logger: ['error'] })).getHttpServer();`;

const MIDDLEWARE_BY_HAND = `const app = await NestFactory.create(AppModule, { logger: ['error'] });
  const load = async (name) => (await import(name)).default;
  const { ClsMiddleware } = await import('nestjs-cls');
  const idGenerator = (request) => request.headers['x-request-id'] ?? crypto.randomUUID();
  app.use(new ClsMiddleware({ generateId: true, idGenerator, setup: (cls, _, response) => void response.setHeader('x-request-id', cls.getId()) }).use);
  app.use((await load('helmet'))());
  app.enableCors({ origin: ['https://shop.example.com'] });
  app.use((await load('compression'))(), (await load('cookie-parser'))('secret'));
  app.set('trust proxy', 1);
  app.useBodyParser('json', { limit: '1mb' }).useBodyParser('urlencoded', { limit: '1mb', extended: true });
  const server = await app.listen(0, '127.0.0.1');`;

/** Two processes of one program differ by several percent, so the applications that are compared share a process. */
function roundOf(folder, needs, applications, files = {}) {
  const root = project(folder, needs, {
    ...files,
    ...Object.fromEntries(Object.entries(applications).map(([name, code]) => [`${name}.js`, code])),
    'main.js': 'for (const name of process.argv.slice(2)) await import(`./${name}.js`);',
  });
  const start = (names) => [listening(root, ['main.js', ...names], { servers: names.length })];
  return requestRound(Object.keys(applications), start, { count: 30 });
}

export async function requests(seconds) {
  const applications = {
    auto: main('imports: [auto()]'),
    replaced: main('imports: [auto()], providers: [Words]'),
    hand: main('providers: [Words, Greeter]'),
  };
  await compare(
    roundOf('requests', [], applications),
    [
      ['Requests through a default, against hand wiring', 'auto', 'hand', 'rate', 0.99],
      ["Requests through the user's replacement", 'replaced', 'hand', 'rate', 0.99],
    ],
    seconds,
  );
}

export async function middleware(seconds) {
  const needs = ['@nestjs/platform-express', 'helmet', 'compression', 'cookie-parser', 'nestjs-cls'];
  const cls = "(await import('nestjs-cls')).ClsModule.forRoot({ global: true })";
  const applications = {
    auto: main('imports: [auto()]', RUN),
    hand: main(`imports: [${cls}], providers: [Words, Greeter]`, MIDDLEWARE_BY_HAND),
  };
  await compare(
    roundOf('middleware', needs, applications, { 'application.yml': SERVER_YAML }),
    [
      [
        'Requests through seven `nest.server` settings, against the same middleware by hand',
        'auto',
        'hand',
        'rate',
        0.99,
      ],
    ],
    seconds,
  );
}
