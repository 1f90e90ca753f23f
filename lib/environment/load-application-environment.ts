import type { Warnings } from '../errors/warnings.js';
import { ApplicationEnvironment, type EnvironmentInputs } from './application-environment.js';
import { explicitRoot, findRoot, startFolder } from './application-root.js';
import { overlookedFiles } from './overlooked-files.js';
import type { NamedValues } from './sources/values.js';

export interface EnvironmentSettings extends Pick<
  EnvironmentInputs,
  'env' | 'argv' | 'properties' | 'profiles' | 'defaults'
> {
  /** The `root` option of `forRoot()`. */
  readonly root: string | undefined;
  /** Set under `AutoConfigRunner`, where no file is read. */
  readonly sandbox: { readonly root: string } | undefined;
  /** Set when a command only plans. A portable plan reads nothing that differs between machines. */
  readonly dryRun: { readonly portable: boolean } | undefined;
  readonly warnings: Warnings;
}

/** What the application's own `ConfigModule` has to do with its properties. */
export interface ConfigModuleSources {
  /** Whether it decides which `.env` files are read, so that we read none. */
  readonly ownsDotenv: boolean;
  /** The results of its `load` factories, highest first. */
  readonly loaded: readonly NamedValues[];
}

/** Step 1 of a start-up. It reads the application's own options, arguments, variables and files. */
export function loadApplicationEnvironment(
  settings: EnvironmentSettings,
  { ownsDotenv, loaded }: ConfigModuleSources,
): ApplicationEnvironment {
  const { env, argv, properties, profiles, defaults, warnings, sandbox, dryRun } = settings;
  const dotenv = !ownsDotenv && !sandbox && !dryRun?.portable;
  const environment = ApplicationEnvironment.load({
    root: rootOf(settings),
    env,
    argv,
    properties,
    profiles,
    defaults,
    loaded,
    dotenv,
    files: !sandbox,
    standIn: dryRun?.portable ? '1' : undefined,
    warn: warnings.warn,
  });
  if (!sandbox && settings.root === undefined) overlookedFiles(environment, dotenv).forEach(warnings.warn);
  return environment;
}

function rootOf({ root, sandbox }: EnvironmentSettings): string {
  return sandbox?.root ?? (root === undefined ? (findRoot(startFolder()) ?? startFolder()) : explicitRoot(root));
}
