import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Finds a file in `src` that was saved after the last file in `dist` was written. */
export function newerSource(root: string): string | undefined {
  const built = filesIn(root, 'dist', /\.(?:[cm]?js|tsbuildinfo)$/).reduce((last, { time }) => Math.max(last, time), 0);
  return filesIn(root, 'src', /(?<!\.d|[.-]spec|\.test)\.[cm]?ts$/).find(({ time }) => time > built)?.path;
}

export function isBuilt(root: string): boolean {
  return filesIn(root, 'dist', /\.[cm]?js$/).length > 0;
}

function filesIn(root: string, folder: string, names: RegExp): { path: string; time: number }[] {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => names.test(name))
    .map((name) => ({
      path: join(folder, name),
      time: statSync(join(root, folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0,
    }));
}
