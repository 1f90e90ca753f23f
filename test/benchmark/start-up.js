import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { assertSame, finish, race, row } from './measure.js';
import { application } from './starters.js';
import { project, times } from './workspace.js';

export function twenty(rounds) {
  const [auto, index, hand] = ['auto', 'index', 'hand'].map((kind) =>
    application(kind, { installed: 20, on: 20, modules: 50 }),
  );
  execFileSync(process.execPath, [resolve('dist/esm/cli/bin.js'), 'index'], { cwd: index });
  const results = race({ auto, index, hand }, rounds);
  assertSame(...Object.values(results));
  row('20 starters, against hand wiring', results.auto, results.hand, 'time', 1.05);
  row('The same with the static index', results.index, results.hand, 'time', 1);
  row('The same, peak memory', results.auto, results.hand, 'memory', 1.05);
}

export function dormant(rounds) {
  const [auto, conditional] = ['auto', 'conditional'].map((kind) =>
    application(kind, { installed: 200, on: 20, modules: 50 }),
  );
  const results = race({ auto, conditional }, rounds);
  assertSame(...Object.values(results));
  row('200 starters with 20 on, against `ConditionalModule`', results.auto, results.conditional, 'time', 0.85);
  row('The same, peak memory', results.auto, results.conditional, 'memory');
}

export function nothing(rounds) {
  const main = (imports) => `import { Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    ${imports && "import { AutoConfigModule } from 'nestjs-autoconfig';"}
    class AppModule {}
    Module({ imports: [${imports}], providers: [{ provide: 'word', useValue: 'hello' }] })(AppModule);
    const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error', 'warn'] });
    await app.close();
    ${finish("app.get('word')")}`;
  const needs = times(100, (n) => `module-${n}`);
  const auto = project('empty', [...needs, 'nestjs-autoconfig'], { 'main.js': main('AutoConfigModule.forRoot()') });
  const results = race({ auto, bare: project('bare', needs, { 'main.js': main('') }) }, rounds);
  assertSame(...Object.values(results));
  row(
    'Nothing to configure and 100 dependencies, against the bare application',
    results.auto,
    results.bare,
    'time',
    1.05,
  );
  row('The same, peak memory', results.auto, results.bare, 'memory');
}

export function scale(rounds) {
  const sized = (kind, count) => application(kind, { installed: count, on: count, modules: 5 * count });
  const programs = {
    large: [sized('auto', 1000), '--debug'],
    small: [sized('auto', 100), '--debug'],
    hand: sized('hand', 1000),
  };
  const { large, small, hand } = race(programs, Math.ceil(rounds / 8));
  assertSame(large, hand);
  row('Our own time with 1,000 starters and 5,000 modules, against 100 and 500', large, small, 'own', 12);
  row('That whole large application, against hand wiring', large, hand, 'time');
}
