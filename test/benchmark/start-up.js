import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { compare, finish, inTurn, program } from './measure.js';
import { application } from './starters.js';
import { project, times } from './workspace.js';

export async function twenty(seconds) {
  const [auto, index, hand] = ['auto', 'index', 'hand'].map((kind) =>
    application(kind, { installed: 20, on: 20, modules: 50 }),
  );
  execFileSync(process.execPath, [resolve('dist/esm/cli/bin.js'), 'index'], { cwd: index });
  await compare(
    inTurn({ auto: program(auto), index: program(index), hand: program(hand) }),
    [
      ['20 starters, against hand wiring', 'auto', 'hand', 'time', 1],
      ['The same with the static index', 'index', 'hand', 'time'],
      ['The same, peak memory', 'auto', 'hand', 'memory'],
    ],
    seconds,
  );
}

export async function dormant(seconds) {
  const [auto, conditional] = ['auto', 'conditional'].map((kind) =>
    application(kind, { installed: 200, on: 20, modules: 50 }),
  );
  await compare(
    inTurn({ auto: program(auto), conditional: program(conditional) }),
    [
      ['200 starters with 20 on, against `ConditionalModule`', 'auto', 'conditional', 'time', 0.75],
      ['The same, peak memory', 'auto', 'conditional', 'memory'],
    ],
    seconds,
  );
}

export async function nothing(seconds) {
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
  const bare = project('bare', needs, { 'main.js': main('') });
  await compare(
    inTurn({ auto: program(auto), bare: program(bare) }),
    [
      ['Nothing to configure and 100 dependencies, against the bare application', 'auto', 'bare', 'time', 1.04],
      ['The same, peak memory', 'auto', 'bare', 'memory'],
    ],
    seconds,
  );
}

export async function scale(seconds) {
  const sized = (kind, count) => application(kind, { installed: count, on: count, modules: 5 * count });
  const programs = {
    large: program(sized('auto', 1000), '--debug'),
    small: program(sized('auto', 100), '--debug'),
    hand: program(sized('hand', 1000)),
  };
  await compare(
    inTurn(programs),
    [
      ['1,000 starters and 5,000 modules, against hand wiring', 'large', 'hand', 'time', 1.03],
      ['Our own time in that, against 100 and 500', 'large', 'small', 'own'],
    ],
    seconds,
  );
}
