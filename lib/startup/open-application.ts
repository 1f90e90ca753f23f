import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Exclusions } from '../discovery/exclusions.js';
import { NOTHING_INSTALLED, type Installation, type Starter } from '../discovery/installation.js';
import { readInstallation } from '../discovery/read-installation.js';
import { ApplicationEnvironment } from '../environment/application-environment.js';
import { explicitRoot, findRoot, startFolder } from '../environment/application-root.js';
import type { NamedValues } from '../environment/sources/values.js';
import { AutoConfigError } from '../errors/auto-config.error.js';
import { AutoConfigProperties } from './auto-config.properties.js';
import type { Settings } from './settings.js';

/** What the application's own `ConfigModule` brings. */
export interface ForeignSources {
  /** Whether it has decided which `.env` files are read. */
  readonly ownsDotenv: boolean;
  /** The results of its `load` factories, highest first. */
  readonly loaded: readonly NamedValues[];
}

/** All that is read from disk before any starter is loaded. */
export interface OpenedApplication {
  readonly root: string;
  readonly environment: ApplicationEnvironment;
  readonly switches: AutoConfigProperties;
  readonly installation: Installation;
  /** Empty when discovery is off. */
  readonly starters: readonly Starter[];
  readonly exclusions: Exclusions;
}

/** `tolerant` does without a package.json, as a script that only wants its properties can. */
export function openApplication(settings: Settings, foreign: ForeignSources, tolerant = false): OpenedApplication {
  const { sandbox } = settings;
  const found = sandbox?.root ?? (settings.root === undefined ? findRoot(startFolder()) : explicitRoot(settings.root));
  const root = found ?? process.cwd();
  const { env, argv, properties, profiles, defaults, warn } = settings;
  const sources = { root, env, argv, properties, profiles, defaults, warn, loaded: foreign.loaded };
  const own = ApplicationEnvironment.load({ ...sources, dotenv: !foreign.ownsDotenv && !sandbox, files: !sandbox });
  const ownSwitches = own.bind(AutoConfigProperties);

  const discover = settings.discover && ownSwitches.enabled;
  const isPackage = found !== undefined && existsSync(join(root, 'package.json'));
  if (discover && !isPackage && !tolerant) throw rootNotFound(settings.root && root);
  const installation =
    sandbox?.installation ??
    (isPackage && ownSwitches.enabled ? readInstallation(root, ownSwitches.devDependencies) : NOTHING_INSTALLED);
  const starters = discover ? installation.starters : [];

  // A starter's defaults may exclude more, but an excluded starter brings no defaults.
  const exclusionsOf = (switches: AutoConfigProperties): Exclusions =>
    new Exclusions(
      [...settings.exclude, { items: switches.exclude, origin: 'nest.autoconfig.exclude' }],
      settings.allow,
      settings.only,
    );
  const ownExclusions = exclusionsOf(ownSwitches);
  const files = starters.flatMap((starter) => {
    const file = ownExclusions.ofStarter(starter) === undefined ? starter.manifest().defaults : undefined;
    return file ? [{ packageName: starter.name, ...file }] : [];
  });
  const environment = files.length > 0 ? own.withStarterDefaults(files) : own;
  const switches = files.length > 0 ? environment.bind(AutoConfigProperties) : ownSwitches;
  return { root, environment, switches, installation, starters, exclusions: exclusionsOf(switches) };
}

function rootNotFound(given: string | undefined): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_ROOT_NOT_FOUND',
    summary: `Starters cannot be discovered: there is no package.json ${given ? `in ${given}` : `at or above ${startFolder()}`}`,
    culprit: given ?? startFolder(),
    fix: "ship the application's package.json, or name its folder with forRoot({ root })",
  });
}
