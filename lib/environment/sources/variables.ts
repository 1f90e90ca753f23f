import { LIMITS } from '../../properties/limits.js';
import { Source } from '../../properties/source.js';
import { serviceLinkKind } from './service-links.js';

export type Variables = Readonly<Record<string, string | undefined>>;

export function variablesSource(variables: Variables): Source {
  const source = new Source('environment variables', { variables: true });
  // Sorted, so that of two spellings the one in upper case wins.
  for (const variable of Object.keys(variables).sort()) {
    const link = serviceLinkKind(variable, variables);
    if (link === 'port') continue;
    // As a single word, a variable is found by its own name, but does not count as a key below `redis.port`.
    const name = link === 'detail' ? [variable.toLowerCase()] : wordsOf(variable);
    const value = variables[variable];
    if (value === undefined || name.length === 0 || name.length > LIMITS.nesting) continue;
    source.add({ name, value: String(value), origin: `environment variable ${variable}`, variable, literal: true });
  }
  return source;
}

export function wordsOf(variable: string): string[] {
  return variable.toLowerCase().match(/[^_.[\]]+/g) ?? [];
}
