import { resolve } from 'node:path';
import type { Flag, Invocation } from '../command.js';
import { findTsconfig } from './project.js';

export const PROJECT_FLAG: Record<string, Flag> = {
  project: { value: 'file', help: 'The tsconfig of the source. Default: tsconfig.build.json, or tsconfig.json.' },
};

export function tsconfigOf(invocation: Invocation): string | undefined {
  const given = invocation.value('project');
  return given === undefined ? findTsconfig(invocation.root()) : resolve(given);
}
