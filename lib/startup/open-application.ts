import { Exclusions } from '../discovery/exclusions.js';
import { NOTHING_INSTALLED, type Installation, type Starter } from '../discovery/installation.js';
import { ApplicationEnvironment } from '../environment/application-environment.js';
import { explicitRoot, findRoot, startFolder } from '../environment/application-root.js';
import { overlookedFiles } from '../environment/overlooked-files.js';
import type { NamedValues } from '../environment/sources/values.js';
import { AutoConfigProperties } from './auto-config.properties.js';
import { findInstallation } from './find-installation.js';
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
  const root =
    sandbox?.root ??
    (settings.root === undefined ? (findRoot(startFolder()) ?? startFolder()) : explicitRoot(settings.root));
  const { env, argv, properties, profiles, defaults, warnings, dryRun } = settings;
  const sources = {
    root,
    env,
    argv,
    properties,
    profiles,
    defaults,
    warn: warnings.warn,
    standIn: dryRun?.portable ? '1' : undefined,
    loaded: foreign.loaded,
  };
  const dotenv = !foreign.ownsDotenv && !sandbox && !dryRun?.portable;
  const own = ApplicationEnvironment.load({ ...sources, dotenv, files: !sandbox });
  if (!sandbox && settings.root === undefined) overlookedFiles(own, dotenv).forEach(warnings.warn);
  const ownSwitches = own.bind(AutoConfigProperties);

  const discover = settings.discover && ownSwitches.enabled;
  const installation =
    sandbox?.installation ??
    (ownSwitches.enabled ? findInstallation(settings, root, ownSwitches.devDependencies, tolerant) : NOTHING_INSTALLED);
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
