import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { assertSame, row } from './measure.js';
import { project } from './workspace.js';

const REQUESTS = 1500;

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
  console.log(server.address().port);`;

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

/** Sends a fixed number of requests down one connection without waiting, so that the server is what is measured. */
async function burst(port) {
  const socket = connect(port, '127.0.0.1').setEncoding('latin1');
  await once(socket, 'connect');
  const request = (connection) => `GET / HTTP/1.1\r\nHost: localhost\r\nConnection: ${connection}\r\n\r\n`;
  const start = performance.now();
  socket.write(request('keep-alive').repeat(REQUESTS - 1) + request('close'));
  const text = (await socket.toArray()).join('');
  return { rate: (REQUESTS * 1000) / (performance.now() - start), proof: text.split('\r\n\r\nhello').length };
}

/** Two processes of one program differ by more than a percent, so each program gets several. */
export async function rates(roots, rounds) {
  const names = Object.keys(roots);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let batch = 0; batch < Math.ceil(rounds / 5); batch++) {
    const children = names.map((name) =>
      spawn(process.execPath, ['main.js'], { cwd: roots[name], env: {}, stdio: ['ignore', 'pipe', 'inherit'] }),
    );
    try {
      const ports = await Promise.all(children.map(async ({ stdout }) => Number((await once(stdout, 'data'))[0])));
      for (let round = -4; round < 9; round++) {
        for (const index of names.map((_, offset) => (round + 4 + offset) % names.length)) {
          const result = await burst(ports[index]);
          if (round >= 0) results[names[index]].push(result);
        }
      }
    } finally {
      for (const child of children) child.kill();
    }
  }
  assertSame(...Object.values(results), [{ proof: REQUESTS + 1 }]);
  return results;
}

export async function requests(rounds) {
  const root = (name, metadata) => project(`requests-${name}`, [], { 'main.js': main(metadata) });
  const roots = {
    auto: root('auto', 'imports: [auto()]'),
    replaced: root('replaced', 'imports: [auto()], providers: [Words]'),
    hand: root('hand', 'providers: [Words, Greeter]'),
  };
  const { auto, replaced, hand } = await rates(roots, rounds);
  row('Requests through a default, against hand wiring', auto, hand, 'rate', 0.99);
  row("Requests through the user's replacement", replaced, hand, 'rate', 0.99);
}

export async function middleware(rounds) {
  const needs = ['@nestjs/platform-express', 'helmet', 'compression', 'cookie-parser', 'nestjs-cls'];
  const cls = "(await import('nestjs-cls')).ClsModule.forRoot({ global: true })";
  const roots = {
    auto: project('middleware-auto', needs, {
      'main.js': main('imports: [auto()]', RUN),
      'application.yml': SERVER_YAML,
    }),
    hand: project('middleware-hand', needs, {
      'main.js': main(`imports: [${cls}], providers: [Words, Greeter]`, MIDDLEWARE_BY_HAND),
    }),
  };
  const { auto, hand } = await rates(roots, rounds);
  row('Requests through seven nest.server settings, against the same middleware by hand', auto, hand, 'rate', 0.99);
}
