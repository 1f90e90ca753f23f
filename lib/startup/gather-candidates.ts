import type { GraphView } from '../conditions/condition.js';
import { configurationName } from '../configuration/configuration-records.js';
import type { Candidate } from '../discovery/candidate.js';
import { findCandidates } from '../discovery/find-candidates.js';
import type { Starter } from '../discovery/installation.js';
import { mergeCandidates } from '../discovery/merge-candidates.js';
import { indexedBuiltIns } from '../discovery/static-index.js';
import type { Surroundings } from '../plan/decide.js';
import type { OpenedApplication } from './open-application.js';
import type { Settings } from './settings.js';
import type { Stopwatch } from './stopwatch.js';

/** A manifest's checks are about packages and properties only. */
const NO_GRAPH: GraphView = {
  hasProvider: () => false,
  providersOf: () => [],
  hasModule: () => false,
  isInjected: () => false,
  isMissing: () => false,
};

/** The configurations of all starters, and those that the application names. */
export async function gatherCandidates(
  settings: Settings,
  opened: OpenedApplication,
  builtIn: Starter,
  surroundings: Surroundings,
  stopwatch: Stopwatch,
): Promise<{ candidates: Candidate[]; warnings: string[] }> {
  const { exclusions, installation, switches } = opened;
  const discover = settings.discover && switches.enabled;
  const starters = discover
    ? [...opened.starters, settings.index ? indexedBuiltIns(builtIn, settings.index) : builtIn]
    : [];
  const discovered = await findCandidates(starters, exclusions, { ...surroundings, graph: NO_GRAPH }, (name, time) =>
    stopwatch.part(name, time),
  );
  const packageOf = (name: string): string =>
    discovered.find((other) => other.name === name)?.packageName ?? installation.application;
  const named = settings.named.map((type): Candidate => {
    const name = configurationName(type)!;
    const exclusion = switches.enabled
      ? exclusions.ofConfiguration(name, packageOf(name))
      : 'nest.autoconfig.enabled is false';
    return { name, type, packageName: installation.application, location: 'given as a class', checks: [], exclusion };
  });
  const candidates = mergeCandidates(discovered, named);

  const known = new Set([...candidates, ...starters].map(({ name }) => name));
  const missing = (discover ? installation.missing : []).map(
    ({ name, dependent }) =>
      `${dependent} depends on ${name}, which is not installed. If it is a starter, it is not applied.`,
  );
  return { candidates, warnings: switches.enabled ? [...missing, ...exclusions.unknownNames(known)] : [] };
}
