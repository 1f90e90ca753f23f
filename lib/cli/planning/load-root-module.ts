import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Type } from '@nestjs/common';
import { AutoConfigError } from '../../errors/auto-config.error.js';
import { describeCause } from '../../errors/describe-cause.js';
import { usageError, type Invocation } from '../command.js';
import { shortPath } from '../generated-file.js';
import { newerSource } from './stale-build.js';

const USUAL = ['dist/app.module.js', 'dist/src/app.module.js'];

/** One command may plan the application several times. */
const checked = new WeakSet<Invocation>();

/** The compiled root module. Never main.js, which would start the application. */
export async function loadRootModule(invocation: Invocation): Promise<Type> {
  const { root, value } = invocation;
  const given = value('module');
  const file = given === undefined ? USUAL.map((path) => join(root(), path)).find(existsSync) : resolve(given);
  if (file === undefined || !existsSync(file)) {
    throw usageError(
      `There is no ${given ?? USUAL[0]}`,
      'build the application, or name its compiled root module with --module',
    );
  }
  const newer = given === undefined && !checked.has(invocation) ? newerSource(root()) : undefined;
  if (newer !== undefined) invocation.error(`Warning: ${newer} is newer than dist. Build the application first.`);
  checked.add(invocation);
  const exported = await load(file);
  const modules = Object.entries({ ...(exported.default as object), ...exported }).filter(
    ([, type]) => typeof type === 'function' && Reflect.hasOwnMetadata('imports', type),
  );
  const name = value('export');
  const found =
    modules.find(([key]) => key === (name ?? 'AppModule')) ??
    (name === undefined && new Set(modules.map(([, type]) => type)).size === 1 ? modules[0] : undefined);
  if (found) return found[1] as Type;
  const fix =
    modules.length > 0
      ? `choose one of ${modules.map(([key]) => key).join(', ')} with --export`
      : 'name the file of the root module with --module';
  throw usageError(`${shortPath(file)} exports no root module named ${name ?? 'AppModule'}`, fix);
}

async function load(file: string): Promise<Record<string, unknown>> {
  try {
    return (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  } catch (cause) {
    const summary = `${shortPath(file)} threw while it was being loaded`;
    throw new AutoConfigError({
      code: 'AUTOCONFIG_MODULE_LOAD_FAILED',
      summary,
      details: describeCause(cause),
      culprit: file,
      fix: 'build the application again, or correct the cause',
      cause,
    });
  }
}
