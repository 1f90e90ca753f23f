import type { Type } from '@nestjs/common';
import { tokenName } from '../conditions/token-name.js';
import { configurationName } from '../configuration/configuration-records.js';
import { nearestName } from '../errors/nearest-name.js';
import type { Entry, Starter } from './installation.js';

const LIBRARY = 'nestjs-autoconfig';
const ALLOW = 'nest.autoconfig.allow';

/** Classes, configuration names or package names, and the option or property that lists them. */
export interface NameList {
  readonly items: readonly (Type | string)[];
  readonly origin: string;
}

/** Decides which starters and configurations are excluded. Each `of…` method returns the reason, or `undefined`. */
export class Exclusions {
  private readonly excluded = new Map<string, string>();

  constructor(
    private readonly exclude: readonly NameList[],
    private readonly allow?: NameList,
    private readonly only?: NameList,
    /** The value of `nest.autoconfig.allow`. */
    private readonly allowed?: readonly string[],
  ) {
    for (const { items, origin } of exclude) for (const item of items) this.excluded.set(nameOf(item), origin);
  }

  ofName(name: string): string | undefined {
    const origin = this.excluded.get(name);
    return origin && `${name} is excluded by ${origin}`;
  }

  ofConfiguration(name: string, packageName: string): string | undefined {
    const isSelected = this.only?.items.some((item) => [name, packageName].includes(nameOf(item))) ?? true;
    return this.ofName(name) ?? (isSelected ? undefined : `${name} is not in ${this.only!.origin}`);
  }

  ofStarter(starter: Starter): string | undefined {
    const isAllowed = this.allow?.items.includes(starter.name) ?? true;
    if (starter.name !== LIBRARY && !this.isTaken(starter)) return `${starter.name} is not in ${ALLOW}`;
    return (
      this.ofName(starter.name) ??
      (isAllowed ? this.ofAggregates(starter) : `${starter.name} is not in the allow option`)
    );
  }

  /** `nest.autoconfig.allow` leaves out only the built-in configurations that connect, and so none that protects routes. */
  ofBuiltIn({ prefix, connects }: Entry): string | undefined {
    const isTaken = !connects || (this.allowed?.some((name) => name === prefix || name === LIBRARY) ?? true);
    return isTaken ? undefined : `${prefix} is not in ${ALLOW}`;
  }

  /** Returns a warning for each name in `exclude`, `allow` or `only` that is not among the `known` names. */
  unknownNames(names: ReadonlySet<string>, allowable: readonly string[]): string[] {
    const allowed = { items: this.allowed ?? [], origin: ALLOW };
    const known = (origin: string): ReadonlySet<string> => (origin === ALLOW ? new Set(allowable) : names);
    return [allowed, this.exclude, this.allow ?? [], this.only ?? []].flat().flatMap(({ items, origin }) =>
      items
        .filter((item) => configurationName(item) === undefined && !known(origin).has(nameOf(item)))
        .map((item) => {
          const nearest = nearestName(nameOf(item), known(origin));
          const hint = nearest === undefined ? '' : ` Did you mean ${nearest}?`;
          return `${nameOf(item)}, named by ${origin}, is no known configuration or starter.${hint}`;
        }),
    );
  }

  /** Taking a starter takes those that it depends on. */
  private isTaken(starter: Starter): boolean {
    if (!this.allowed) return true;
    const ancestors = new Set<Starter | undefined>([starter]);
    for (const one of ancestors) one?.dependents.forEach((dependent) => ancestors.add(dependent));
    return [...ancestors].some((one) => !!one && this.allowed!.includes(one.name));
  }

  /**
   * An aggregate starter has no configurations and only depends on other starters. Excluding it therefore excludes
   * those starters, unless the application also gets them in another way.
   */
  private ofAggregates(starter: Starter): string | undefined {
    let reason: string | undefined;
    const ancestors = new Set(starter.dependents);
    for (const ancestor of ancestors) {
      if (ancestor === undefined) return undefined;
      const direct = this.ofName(ancestor.name);
      if (direct && isAggregate(ancestor)) reason ??= direct;
      else ancestor.dependents.forEach((dependent) => ancestors.add(dependent));
    }
    return reason;
  }
}

export function nameOf(item: Type | string): string {
  return configurationName(item) ?? tokenName(item);
}

function isAggregate(starter: Starter): boolean {
  try {
    return starter.manifest().entries.length === 0;
  } catch {
    return true;
  }
}
