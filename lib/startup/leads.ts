import { findOutsiders, mentions } from '../discovery/search-packages.js';
import type { Leads } from '../report/explain-token.js';
import type { OpenedApplication } from './open-application.js';

export function leadsOf({ root, installation }: OpenedApplication): Leads {
  return {
    mentions({ contender: { entry, location } }, name): boolean {
      if (entry?.provides) return entry.provides.includes(name);
      return (
        orNothing(
          () => installation.starters.some((starter) => starter.location === location) && mentions(location, name),
        ) ?? false
      );
    },
    outsiders: (name) =>
      (orNothing(() => findOutsiders(root, installation).filter(({ folder }) => mentions(folder, name))) ?? []).flatMap(
        (outsider) => {
          const { name: starter, through, isForDevelopment } = outsider;
          const why = isForDevelopment
            ? `only a devDependency${through === starter ? '' : `, through ${through}`}`
            : `only a transitive dependency, through ${through}`;
          const other = isForDevelopment ? ', or set nest.autoconfig.dev-dependencies=true' : '';
          return [
            `The starter ${starter} may provide ${name}, but is ${why}.`,
            `  To change that: add it to the dependencies of ${installation.application}${other}.`,
          ];
        },
      ),
  };
}

/** A search that fails must not hide the failure that it was to explain. */
function orNothing<T>(search: () => T): T | undefined {
  try {
    return search();
  } catch {
    return undefined;
  }
}
