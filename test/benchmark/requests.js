import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { assertSame, row } from './measure.js';
import { project } from './workspace.js';

const REQUESTS = 1500;

const main = (metadata) => `import { Controller, Get, Inject, Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { AutoConfigModule, AutoConfiguration } from 'nestjs-autoconfig';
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
  const server = await (await NestFactory.create(AppModule, { logger: ['error'] })).listen(0, '127.0.0.1');
  console.log(server.address().port);`;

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
export async function requests(rounds) {
  const roots = Object.entries({
    auto: 'imports: [auto()]',
    replaced: 'imports: [auto()], providers: [Words]',
    hand: 'providers: [Words, Greeter]',
  }).map(([name, metadata]) => [name, project(`requests-${name}`, [], { 'main.js': main(metadata) })]);
  const results = { auto: [], replaced: [], hand: [] };
  for (let batch = 0; batch < Math.ceil(rounds / 5); batch++) {
    const children = roots.map(([, cwd]) =>
      spawn(process.execPath, ['main.js'], { cwd, env: {}, stdio: ['ignore', 'pipe', 'inherit'] }),
    );
    try {
      const ports = await Promise.all(children.map(async ({ stdout }) => Number((await once(stdout, 'data'))[0])));
      for (let round = -4; round < 9; round++) {
        for (const index of [0, 1, 2].map((offset) => (round + 4 + offset) % 3)) {
          const result = await burst(ports[index]);
          if (round >= 0) results[roots[index][0]].push(result);
        }
      }
    } finally {
      for (const child of children) child.kill();
    }
  }
  assertSame(...Object.values(results), [{ proof: REQUESTS + 1 }]);
  row('Requests through a default, against hand wiring', results.auto, results.hand, 'rate', 0.99);
  row("Requests through the user's replacement", results.replaced, results.hand, 'rate', 0.99);
}
