import { Module, type INestApplicationContext, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AutoConfigModule, AutoConfiguration, ConditionsReport } from 'nestjs-autoconfig';
import type { AutoConfigOptions, AutoConfigurationOptions } from 'nestjs-autoconfig';
import { BUILT_INS } from '../../lib/integrations/built-ins.js';

const open: { close(): Promise<unknown> }[] = [];

afterEach(async () => {
  for (const app of open.splice(0)) await app.close();
});

export const QUIET = { logger: false, abortOnError: false } as const;

export function closeLater<T extends { close(): Promise<unknown> }>(app: T): T {
  open.push(app);
  return app;
}

export function named(name: string): any {
  return Object.defineProperty(class {}, 'name', { value: name });
}

export function moduleOf(name: string, metadata: ModuleMetadata) {
  const type = named(name);
  Module(metadata)(type);
  return type;
}

export function configuration(name: string, options: AutoConfigurationOptions = {}, ...conditions: ClassDecorator[]) {
  const type = named(name);
  for (const decorate of [...conditions.toReversed(), AutoConfiguration(options)]) decorate(type);
  return type;
}

/** An application module that imports `forRoot()`, with discovery off unless a root is given. */
export function appModule(options: AutoConfigOptions, metadata: ModuleMetadata = {}) {
  const root = AutoConfigModule.forRoot({ discover: options.root !== undefined, ...options });
  return moduleOf('AppModule', { ...metadata, imports: [root, ...(metadata.imports ?? [])] });
}

export async function start(module: any) {
  return closeLater(await NestFactory.createApplicationContext(module, QUIET));
}

export function boot(options: AutoConfigOptions, metadata?: ModuleMetadata) {
  return start(appModule(options, metadata));
}

export const value = (provide: any, useValue: unknown = provide) => ({ provide, useValue });

/** A provider whose value is whatever it gets for `token`. */
export const user = (provide: any, token: any) => ({ provide, inject: [token], useFactory: (found) => found });

export function reported(source: INestApplicationContext | ConditionsReport, name: string) {
  const report = source instanceof ConditionsReport ? source : source.get(ConditionsReport);
  return report.toJSON().configurations.find((one) => one.name === name);
}

/** The status of each configuration, leaving out the built-in ones. */
export function statuses(app: INestApplicationContext) {
  const { configurations } = app.get(ConditionsReport).toJSON();
  const theirs = configurations.filter(({ name }) => !BUILT_INS.manifest().entries.some((one) => one.name === name));
  return Object.fromEntries(theirs.map(({ name, status }) => [name, status]));
}
