import { LIMITS } from '../../properties/limits.js';
import { Source } from '../../properties/source.js';

export type Variables = Readonly<Record<string, string | undefined>>;

export function variablesSource(variables: Variables): Source {
  const source = new Source('environment variables', { variables: true });
  // Sorted, so that of two spellings the one in upper case wins.
  for (const variable of Object.keys(variables).sort()) {
    const [name, value] = [wordsOf(variable), variables[variable]];
    if (value === undefined || name.length === 0 || name.length > LIMITS.nesting) continue;
    source.add({ name, value: String(value), origin: `environment variable ${variable}`, variable, literal: true });
  }
  return source;
}

export function wordsOf(variable: string): string[] {
  return variable.toLowerCase().match(/[^_.[\]]+/g) ?? [];
}
