import { loadDotenv } from '../../lazy-libraries.cjs';
import { wordsOf } from '../sources/variables.js';
import type { DocumentWriter } from './document-writer.js';

const ASSIGNMENT = /^(?:export\s+)?([\w.-]+)(?:\s*=|:(?=\s))\s*/;
const NOTHING = /^(?:#|$|(?:export\s+)?[\w.-]+$)/;

/** dotenv reads each value. It has no line numbers and skips what it cannot read, so statements are found here. */
export function readDotenv(file: DocumentWriter): void {
  file.assertFewItems(/\n/g);
  file.startDocument({ variables: true });
  const lines = file.text.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const [statement, line] = [lines[index]!.trimStart(), index + 1];
    if (NOTHING.test(statement.trimEnd())) continue;
    const [start, variable] = ASSIGNMENT.exec(statement) ?? [];
    if (start === undefined || variable === undefined)
      throw file.invalid(line, 'is not an assignment', 'write KEY=value, or start a comment with #');

    let written = statement.slice(start.length);
    const quote = /^['"`]/.exec(written)?.[0];
    if (quote) {
      const closing = new RegExp(`${quote}\\s*(?:#.*)?$`);
      const escaped = new RegExp(`\\\\${quote}(?!\\s*$)`, 'g');
      let last = written.slice(1).replace(escaped, '');
      while (!last.includes(quote) && index + 1 < lines.length) {
        written += `\n${lines[++index]}`;
        last = lines[index]!.replace(escaped, '');
      }
      if (closing.exec(last)?.index !== last.indexOf(quote)) {
        throw file.invalid(
          line,
          'has a quote that is not closed, or text after the closing one',
          'enclose the whole value in a kind of quote that it does not contain',
        );
      }
    } else if (/^[^#]*[^\s#]#/.test(written) || (written.startsWith('#') && start.endsWith('='))) {
      throw file.invalid(
        line,
        `has a # that would cut the value of ${variable} short`,
        'put the value in quotes, or a space before a comment',
      );
    }
    // As in a shell, `${KEY:-default}` has the default "default", and single quotes keep `${…}` as it is.
    const value = loadDotenv().parse(`KEY=${written}`).KEY ?? '';
    const literal = quote === "'";
    const name = wordsOf(variable);
    if (name.length > 0)
      file.add(name, literal ? value : value.replace(/(\$\{\w+):-/g, '$1:'), line, { variable, literal });
  }
}
