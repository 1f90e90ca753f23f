import { assertSame, finish, race, row } from './measure.js';
import { project, times } from './workspace.js';

const [TEXTS, NUMBERS] = [times(5, (n) => `text${n}`), times(5, (n) => `number${n}`)];

const CLASSES = `import { createHash } from 'node:crypto';
  import { Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { IsInt, IsString, ValidateNested } from 'class-validator';
  class Item { ${TEXTS.map((name) => `${name} = '';`).join(' ')} ${NUMBERS.map((name) => `${name} = 0;`).join(' ')} }
  ${TEXTS.map((name) => `IsString()(Item.prototype, '${name}');`).join('\n')}
  ${NUMBERS.map((name) => `IsInt()(Item.prototype, '${name}');`).join('\n')}
  class Shop { items = []; }
  class AppModule {}`;

const START = `const start = performance.now();
  const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error', 'warn'] });
  const own = performance.now() - start;
  ${finish("createHash('sha1').update(JSON.stringify(app.get(Shop))).digest('hex')", '{ own }')}`;

const OURS = `${CLASSES}
  import { AutoConfigModule, ConfigurationProperties, Property } from 'nestjs-autoconfig';
  Property({ type: [Item] })(Shop.prototype, 'items');
  ConfigurationProperties('shop')(Shop);
  Module({ imports: [AutoConfigModule.forRoot()], providers: [Shop] })(AppModule);
  ${START}`;

const THEIRS = `${CLASSES}
  import { Type } from 'class-transformer';
  import { fileLoader, TypedConfigModule } from 'nest-typed-config';
  class Root {}
  Type(() => Item)(Shop.prototype, 'items'); ValidateNested({ each: true })(Shop.prototype, 'items');
  Type(() => Shop)(Root.prototype, 'shop'); ValidateNested()(Root.prototype, 'shop');
  Module({ imports: [TypedConfigModule.forRoot({ schema: Root, load: fileLoader({ absolutePath: process.cwd() + '/application.yml' }) })] })(AppModule);
  ${START}`;

function withKeys(name, main, keys) {
  const item = (n) =>
    `    - ${[...TEXTS.map((key) => `${key}: value ${n}`), ...NUMBERS.map((key) => `${key}: ${n}`)].join('\n      ')}\n`;
  return project(name, ['class-validator'], {
    'main.js': main,
    'application.yml': `shop:\n  items:\n${times(keys / 10, item).join('')}`,
  });
}

export function binding(rounds) {
  const programs = {
    large: withKeys('keys-large', OURS, 10_000),
    small: withKeys('keys-small', OURS, 1000),
    typed: withKeys('keys-typed', THEIRS, 10_000),
  };
  const { large, small, typed } = race(programs, rounds);
  assertSame(large, typed);
  row('Reading and binding 10,000 keys, against 1,000', large, small, 'own', 12);
  row('That whole process, against nest-typed-config', large, typed, 'time', 1);
  row('The same, peak memory', large, typed, 'memory');
}
