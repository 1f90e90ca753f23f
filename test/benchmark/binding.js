import { compare, finish, inTurn, program } from './measure.js';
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

export async function binding(seconds) {
  const programs = {
    large: program(withKeys('keys-large', OURS, 10_000)),
    small: program(withKeys('keys-small', OURS, 1000)),
    typed: program(withKeys('keys-typed', THEIRS, 10_000)),
  };
  await compare(
    inTurn(programs),
    [
      ['10,000 keys, against nest-typed-config', 'large', 'typed', 'time', 1],
      ['The same, peak memory', 'large', 'typed', 'memory'],
      ['Reading and binding them, against 1,000', 'large', 'small', 'own'],
    ],
    seconds,
  );
}
