import { sortedBy, type Metadata, type PropertyMetadata } from '../metadata/format.js';
import { SCHEMA_FILE } from './application-schema.js';

export const schemaComment = (path: string): string => `# yaml-language-server: $schema=${path}`;

/** Most applications come to need these built-in properties. */
const COMMON_KEYS = ['nest.profiles.active', 'nest.autoconfig.exclude', 'nest.autoconfig.debug'];

/** Writes an application.yml that sets nothing. Its keys are dotted, so that each line works once it is uncommented. */
export function startingYaml(ownAndStarters: readonly Metadata[], builtIn: Metadata): string {
  const offered = [
    ...builtIn.properties.filter(({ key }) => COMMON_KEYS.includes(key)),
    ...ownAndStarters.flatMap(({ properties }) => properties),
  ].filter(({ key, type, deprecated }) => type !== 'object' && !key.includes('*') && !deprecated);
  // The last entry for a key wins. Classes are sorted last, because they describe a key better than conditions do.
  const byKey = new Map(sortedBy(offered, (one) => (one.conditionOnly ? '0' : '1')).map((one) => [one.key, one]));
  const head = [
    schemaComment(`./${SCHEMA_FILE}`),
    '',
    '## Each property is shown with its default. Remove the "# " before one to set it; keys may also be nested.',
    '## Variables outrank this file: a.max-size is A_MAX_SIZE. So does application-<profile>.yml.',
    '## Run `nestjs-autoconfig schema` after adding a starter or a properties class.',
  ];
  const blocks = [head, ...sortedBy(byKey.values(), ({ key }) => key).map(linesFor)];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function linesFor({ key, description, values, required, secret, default: value }: PropertyMetadata): string[] {
  const notes = [
    description?.split('\n')[0],
    values && `One of ${values.join(', ')}.`,
    required && 'Required.',
    secret && 'Secret: set it in a variable rather than here.',
  ].filter(Boolean);
  const shown = secret || value === undefined ? '' : ` ${yamlOf(value)}`;
  const lines = [...(notes.length > 0 ? [`## ${notes.join(' ')}`] : []), `# ${key}:${shown}`];
  return lines.map((line) => line.replace(/[\r\n]+/g, ' '));
}

function yamlOf(value: unknown): string {
  const isPlain = typeof value === 'string' && /^(?!null$)[a-z][\w./-]*( [\w./-]+)*$/i.test(value);
  return isPlain ? value : JSON.stringify(value);
}
