import { execFileSync } from 'node:child_process';
import { realProject } from '../support/packages.js';

const MAIN = `import { Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { AuditLogger } from '@sample/audit-nestjs-starter';
  import { AutoConfigModule, ConditionsReport, Environment } from 'nestjs-autoconfig';
  class AppModule {}
  Module({ imports: [AutoConfigModule.forRoot()], providers: [{ provide: AuditLogger, useValue: {} }] })(AppModule);
  const references = [];
  async function cycle(count) {
    for (let index = 0; index < count; index++) {
      const app = (await NestFactory.createApplicationContext(AppModule, { logger: false })).enableShutdownHooks();
      references.push(...[Environment, ConditionsReport].map((token) => new WeakRef(app.get(token))));
      await app.close();
    }
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    const listeners = process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0);
    return { heap: process.memoryUsage().heapUsed, listeners, alive: references.filter((one) => one.deref()).length };
  }
  console.log(JSON.stringify([await cycle(200), await cycle(500)]));`;

it('starting and closing 500 applications leaves the heap and the listeners flat', () => {
  const needs = [
    '@sample/audit-nestjs-starter',
    '@sample/greeter-nestjs-starter',
    '@nestjs/config',
    '@nestjs/event-emitter',
  ];
  const cwd = realProject(needs, { 'main.js': MAIN, 'application.yml': 'greeter.user-name: Ada' });
  const [warm, after] = JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', 'main.js'], { cwd, encoding: 'utf8' }),
  );
  expect(after.listeners).toBe(warm.listeners);
  expect(after.alive).toBeLessThanOrEqual(2);
  // An application holds some 300 KB while it runs. The margin is for compiled code.
  expect((after.heap - warm.heap) / 500).toBeLessThan(4000);
}, 180_000);
