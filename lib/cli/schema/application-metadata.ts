import type { Flag, Invocation } from '../command.js';
import type { Metadata } from '../metadata/format.js';
import { builtInMetadata, installedMetadata } from '../metadata/installed-metadata.js';
import { ROOT_FLAG } from '../parse-arguments.js';
import { PROJECT_FLAG, tsconfigOf } from '../source/project-flag.js';
import { openProject } from '../source/project.js';
import { readSource } from '../source/read-source.js';

export const APPLICATION_FLAGS: Record<string, Flag> = {
  'dev-dependencies': { help: 'Count devDependencies too.' },
  ...PROJECT_FLAG,
  ...ROOT_FLAG,
};

/**
 * Collects the metadata of the application's own classes, of its starters and of the built-in integrations. It warns
 * about anything that it has to leave out.
 */
export function applicationMetadata(invocation: Invocation): { ownAndStarters: Metadata[]; builtIn: Metadata } {
  const [root, tsconfig] = [invocation.root(), tsconfigOf(invocation)];
  const { described, missingMetadata } = installedMetadata(root, invocation.value('dev-dependencies') !== undefined);
  const own = tsconfig === undefined ? undefined : readSource(openProject(root, tsconfig));
  const warnings = [
    ...missingMetadata.map((reason) => `${reason}, so the schema does not know its properties`),
    ...(own?.problems ?? ["There is no tsconfig.json, so the schema does not know the application's own properties"]),
  ];
  for (const warning of warnings) invocation.error(`Warning: ${warning}`);
  return { ownAndStarters: [...(own ? [own.metadata] : []), ...described], builtIn: builtInMetadata() };
}
