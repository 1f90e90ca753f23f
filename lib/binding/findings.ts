import type { AutoConfigError } from '../errors/auto-config.error.js';
import { formatName, isIndex, type Name } from '../properties/name.js';
import { variableName } from '../properties/variable-name.js';

/** The problems and warnings of one binding. No line holds a value. */
export class Findings {
  readonly problems: string[] = [];
  readonly warnings: string[] = [];
  /** Keys with a problem at or below them. What follows from that problem is not reported too. */
  private readonly troubled = new Set<string>();

  constructor(private readonly originOf?: (name: Name) => string | undefined) {}

  isTroubled(name: Name): boolean {
    return this.troubled.has(formatName(name));
  }

  /** `settable` says whether one variable could set the key right. */
  reject(name: Name, problem: string, origin: string | undefined, settable = true): undefined {
    if (!this.isTroubled(name))
      this.add(name, `${formatName(name)} ${problem}${this.whereFrom(name, origin, settable)}`);
    return undefined;
  }

  /** Says where a value came from, and what else would set it. */
  whereFrom(name: Name, origin: string | undefined, settable = true): string {
    const variable = variableName(formatName(name));
    // A variable for one item would hide the rest of its list.
    const item = name.findLastIndex(isIndex);
    if (origin === undefined) {
      if (item < 0) return `: set it in application.yml, or ${variable}`;
      const itemOrigin = this.originOf?.(name.slice(0, item + 1));
      return `: add it to that item${itemOrigin === undefined ? '' : ` (${itemOrigin})`}`;
    }
    const isOffered = settable && !origin.includes(variable) && item < 0;
    return ` (${origin})${isOffered ? `: correct it, or set ${variable}` : ''}`;
  }

  fail(name: Name, { message, code, fix }: AutoConfigError): undefined {
    this.add(name, `${message.split(` [${code}]`)[0]}: ${fix}`);
    return undefined;
  }

  add(name: Name, line: string): void {
    name.forEach((_, index) => this.troubled.add(formatName(name.slice(0, index + 1))));
    this.problems.push(line);
  }

  warn(name: Name, warning: string): void {
    this.warnings.push(`${formatName(name)} ${warning}`);
  }
}
