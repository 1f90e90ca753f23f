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

/** The properties of the application's own classes and of its starters, and the built-in ones. Says what is left out. */
export function applicationMetadata(invocation: Invocation): { chosen: Metadata[]; builtIn: Metadata } {
  const [root, tsconfig] = [invocation.root(), tsconfigOf(invocation)];
  const { described, gaps } = installedMetadata(root, invocation.value('dev-dependencies') !== undefined);
  const own = tsconfig === undefined ? undefined : readSource(openProject(root, tsconfig));
  const warnings = [
    ...gaps.map((gap) => `${gap}, so the schema does not know its properties`),
    ...(own?.problems ?? ["There is no tsconfig.json, so the schema does not know the application's own properties"]),
  ];
  for (const warning of warnings) invocation.error(`Warning: ${warning}`);
  return { chosen: [...(own ? [own.metadata] : []), ...described], builtIn: builtInMetadata() };
}
