// The packages and applications of the start-up cases, as tsc would compile them.
import { finish } from './measure.js';
import { HOME, project, times, write } from './workspace.js';

const classes = (n) => `import { Inject, Injectable, Module } from '@nestjs/common';
import { IsInt, IsString, Min, validateSync } from 'class-validator';
export class Properties${n} { host = 'localhost'; port = 80; }
IsString()(Properties${n}.prototype, 'host'); IsInt()(Properties${n}.prototype, 'port'); Min(1)(Properties${n}.prototype, 'port');
export class Client${n} { constructor(properties) { this.address = properties.host + ':' + properties.port; } }
export class Store${n} { constructor(client) { this.client = client; } }
export class Service${n} { constructor(store) { this.store = store; } }
for (const [type, needs] of [[Client${n}, Properties${n}], [Store${n}, Client${n}], [Service${n}, Store${n}]]) {
  Reflect.defineMetadata('design:paramtypes', [needs], type);
  Injectable()(type);
}
const providers = [Client${n}, Store${n}, Service${n}];`;

const starter = (n) => `${classes(n)}
import { AutoConfiguration, ConfigurationProperties } from 'nestjs-autoconfig';
ConfigurationProperties('s${n}')(Properties${n});
export class Configuration${n} {}
AutoConfiguration({ properties: [Properties${n}], providers })(Configuration${n});`;

const byHand = (n) => `${classes(n)}
import { ConfigService } from '@nestjs/config';
function useFactory(config) {
  const properties = Object.assign(new Properties${n}(), config.get('s${n}'));
  const errors = validateSync(properties);
  if (errors.length > 0) throw new Error(errors.join());
  return properties;
}
export class Module${n} {}
Module({ providers: [{ provide: Properties${n}, inject: [ConfigService], useFactory }, ...providers], exports: providers })(Module${n});`;

export function writePackages(count) {
  for (let n = 0; n < count; n++) {
    const json = { version: '1.0.0', type: 'module', exports: './index.js' };
    const nestAutoConfig = { configurations: [{ import: '.', name: `Configuration${n}`, onProperty: `s${n}.host` }] };
    write(`${HOME}/node_modules`, {
      [`starter-${n}/package.json`]: { name: `starter-${n}`, ...json, nestAutoConfig },
      [`starter-${n}/index.js`]: starter(n),
      [`module-${n}/package.json`]: { name: `module-${n}`, ...json },
      [`module-${n}/index.js`]: byHand(n),
    });
  }
}

const CONFIG = `import { readFileSync } from 'node:fs';
import { ConditionalModule, ConfigModule } from '@nestjs/config';
import { parse } from 'yaml';
const values = parse(readFileSync('application.yml', 'utf8'));
const config = ConfigModule.forRoot({ isGlobal: true, load: [() => values] });`;

/** `kind` is auto, index, hand, or conditional. Each user module is a file, and injects the service of one starter. */
export function application(kind, { installed, on, modules }) {
  const isOurs = kind === 'auto' || kind === 'index';
  const from = isOurs ? 'starter' : 'module';
  const user = (m, n = m % on) => `import { Module } from '@nestjs/common';
    import { Service${n}${isOurs ? '' : `, Module${n}`} } from '${from}-${n}';
    const provider = { provide: 'user-${m}', inject: [Service${n}], useFactory: (service) => service.store.client.address };
    export default class User${m} {}
    Module({ imports: [${isOurs ? '' : `Module${n}`}], providers: [provider] })(User${m});`;
  const infrastructure = {
    auto: "import { AutoConfigModule } from 'nestjs-autoconfig';\nconst imports = [AutoConfigModule.forRoot()];",
    index:
      "import { AutoConfigModule } from 'nestjs-autoconfig';\nimport { index } from './autoconfig.index.js';\nconst imports = [AutoConfigModule.forRoot({ index })];",
    hand: `${CONFIG}\nconst imports = [config];`,
    conditional: `${times(installed, (n) => `import { Module${n} } from 'module-${n}';`).join('\n')}\n${CONFIG}
      const imports = [config, ${times(installed, (n) => `ConditionalModule.registerWhen(Module${n}, () => !!values.s${n}?.host)`)}];`,
  };
  const main = `import { Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    ${times(modules, (m) => `import User${m} from './users/${m}.js';`).join('\n')}
    ${infrastructure[kind]}
    class AppModule {}
    Module({ imports: [...imports, ${times(modules, (m) => `User${m}`)}] })(AppModule);
    // With --debug, adds up the phases that the library logs.
    let own = 0;
    const log = (message) => { for (const [, time] of String(message).matchAll(/^ *([\\d.]+) ms  (?! )/gm)) own += Number(time); };
    const app = await NestFactory.createApplicationContext(AppModule, { logger: { log, warn: console.error, error: console.error } });
    const proof = Array.from({ length: ${modules} }, (_, m) => app.get('user-' + m));
    await app.close();
    ${finish('proof', '{ own }')}`;
  const needs = [
    ...times(installed, (n) => `${from}-${n}`),
    'class-validator',
    ...(isOurs ? ['nestjs-autoconfig'] : ['@nestjs/config', 'yaml']),
  ];
  return project(`${kind}-${installed}`, needs, {
    'main.js': main,
    'application.yml': times(on, (n) => `s${n}:\n  host: host-${n}\n  port: ${1000 + n}\n`).join(''),
    ...Object.fromEntries(times(modules, (m) => [`users/${m}.js`, user(m)])),
  });
}
