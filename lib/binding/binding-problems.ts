import type { AutoConfigError } from '../errors/auto-config.error.js';
import { formatName, isIndex, type Name } from '../properties/name.js';
import { variableName } from '../properties/variable-name.js';

/** Collects the problems and warnings that come up while properties are bound. No message contains a value. */
export class BindingProblems {
  readonly problems: string[] = [];
  readonly warnings: string[] = [];
  /** These keys have a problem at or below them. Further problems that follow from the first are not reported. */
  private readonly keysWithProblems = new Set<string>();

  constructor(private readonly originOf?: (name: Name) => string | undefined) {}

  hasProblem(name: Name): boolean {
    return this.keysWithProblems.has(formatName(name));
  }

  /** Records a problem, unless the key has one already. `settable` says whether to suggest setting a variable. */
  reject(name: Name, problem: string, origin: string | undefined, settable = true): undefined {
    if (!this.hasProblem(name))
      this.add(name, `${formatName(name)} ${problem}${this.originAndFix(name, origin, settable)}`);
    return undefined;
  }

  /** Returns the end of a message, which says where a value came from and how else it can be set. */
  originAndFix(name: Name, origin: string | undefined, settable = true): string {
    const variable = variableName(formatName(name));
    // No variable is suggested for an item of a list, because setting it would hide the other items.
    const item = name.findLastIndex(isIndex);
    if (origin === undefined) {
      if (item < 0) return `: set it in application.yml, or ${variable}`;
      const itemOrigin = this.originOf?.(name.slice(0, item + 1));
      return `: add it to that item${itemOrigin === undefined ? '' : ` (${itemOrigin})`}`;
    }
    const suggestsVariable = settable && !origin.includes(variable) && item < 0;
    return ` (${origin})${suggestsVariable ? `: correct it, or set ${variable}` : ''}`;
  }

  fail(name: Name, { message, code, fix }: AutoConfigError): undefined {
    this.add(name, `${message.split(` [${code}]`)[0]}: ${fix}`);
    return undefined;
  }

  add(name: Name, line: string): void {
    name.forEach((_, index) => this.keysWithProblems.add(formatName(name.slice(0, index + 1))));
    this.problems.push(line);
  }

  warn(name: Name, warning: string): void {
    this.warnings.push(`${formatName(name)} ${warning}`);
  }
}
