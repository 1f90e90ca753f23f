import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import type { ConditionContext } from '../../index.js';

/** The path of a program on the application's PATH, if it is there. */
export function findProgram({ variables }: ConditionContext, name: string): string | undefined {
  const folders = (variables.PATH ?? variables.Path ?? '').split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync);
}

/** The folder of a package that Node would find from `folder`. Unlike `packages.has()`, it sees devDependencies too. */
export function findDevPackage(folder: string, name: string): string | undefined {
  const places = createRequire(join(folder, 'package.json')).resolve.paths(name) ?? [];
  const found = places.map((place) => join(place, name)).find(existsSync);
  return found && realpathSync(found);
}
