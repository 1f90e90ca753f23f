import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Flag, Invocation } from '../command.js';
import { findTsconfig } from './project.js';

export const PROJECT_FLAG: Record<string, Flag> = {
  project: {
    value: 'name or file',
    help: 'The application in a monorepo, or the tsconfig of the source. Default: tsconfig.build.json, or tsconfig.json.',
  },
};

export function tsconfigOf(invocation: Invocation): string | undefined {
  const given = invocation.value('project');
  const project = invocation.project();
  if (project === undefined) return given === undefined ? findTsconfig(invocation.root()) : resolve(given);
  return (
    [resolve(project, 'tsconfig.app.json')].find(existsSync) ?? findTsconfig(project) ?? findTsconfig(invocation.root())
  );
}
