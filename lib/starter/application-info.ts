import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../index.js';

/** The name and version in the application's package.json. A bundle may have no such file, and then has neither. */
export function applicationInfo({ root }: Environment): { name?: string; version?: string } {
  try {
    const json = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8').trim()) as Record<string, string>;
    return { name: json.name, version: json.version };
  } catch {
    return {};
  }
}
