import { AutoConfigError } from '../errors/auto-config.error.js';

/** Far above real use. They keep a wrong or hostile file from taking the start-up's time and memory. */
export const LIMITS = {
  fileBytes: 2 * 1024 * 1024,
  /** Parts of one key, or levels of one file. */
  nesting: 64,
  /** Keys and list items of one file, as written. */
  items: 100_000,
  /** The parts of all keys of one file, with its YAML aliases written out. A long part counts as several. */
  keyParts: 250_000,
  documents: 1000,
  placeholderDepth: 64,
  /** Characters of one value once its placeholders are filled in. */
  expandedLength: 1024 * 1024,
  /** Characters of all such values together. */
  expandedTotal: 32 * 1024 * 1024,
  importDepth: 32,
  profiles: 256,
  profileExpression: 2000,
} as const;

export function limitExceeded(culprit: string, problem: string, fix: string): AutoConfigError {
  return new AutoConfigError({ code: 'AUTOCONFIG_LIMIT_EXCEEDED', summary: `${culprit} ${problem}`, culprit, fix });
}
