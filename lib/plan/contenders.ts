import type { Type } from '@nestjs/common';
import type { ConditionContext, DeclaredCondition, Verdict } from '../conditions/condition.js';
import { tokenName } from '../conditions/token-name.js';
import type { ImportsFactory, ModuleImports } from '../configuration/configuration-options.js';
import { configurationName } from '../configuration/configuration-records.js';
import { readDefinition, type Definition } from '../configuration/definition.js';
import { invalidConfiguration } from '../configuration/invalid-configuration.error.js';
import type { Candidate } from '../discovery/candidate.js';
import { duplicateName } from '../discovery/merge-candidates.js';
import { AutoConfigError } from '../errors/auto-config.error.js';
import { describeCause } from '../errors/describe-cause.js';
import { ownerName, type Contender } from './contender.js';
import type { ModuleNode } from './module-node.js';
import { injectedAs, offersOf } from './offers.js';
import { orderConfigurations } from './order-configurations.js';

/** Reads modules without adding them to the application. */
export interface ModuleReader {
  read(imports: ModuleImports, owner: string): Promise<{ modules: ModuleNode[]; configurations: Type[] }>;
  /** The definition itself, or what a test has put in its place with `overrideModule`. */
  substitute(definition: Definition): Definition;
}

/** The contenders of one start-up, which grow as `imports` functions are called. */
export class Contenders {
  private readonly all = new Set<Contender>();

  constructor(
    private readonly reader: ModuleReader,
    private readonly exclusionOf: (name: string) => string | undefined,
  ) {}

  inOrder(): Contender[] {
    return orderConfigurations([...this.all]);
  }

  async add(candidate: Candidate, extra: DeclaredCondition[] = []): Promise<void> {
    if (!candidate.type || candidate.exclusion !== undefined || candidate.checks.some(({ matched }) => !matched)) {
      this.all.add({ ...candidate, offers: forgoneOffers(candidate) });
      return;
    }
    const read = this.reader.substitute(readDefinition(candidate.type, candidate.packageName));
    const definition = { ...read, conditions: [...extra, ...read.conditions] };
    const contender = { ...candidate, definition, offers: [] };
    const { imports } = definition;
    if (typeof imports !== 'function') await this.complete(contender, imports);
    else this.all.add({ ...contender, offers: offersOf(definition, undefined, ownerName(candidate)) });
  }

  /** Gives the contender that takes the place of one with an `imports` function. With no `imports`, `provides` stands. */
  async expand(contender: Contender, imports: ModuleImports | undefined): Promise<Contender> {
    this.all.delete(contender);
    if (imports) return this.complete(contender, imports);
    const failed = { ...contender, imports: [] };
    this.all.add(failed);
    return failed;
  }

  /** Adds the configurations that a contender's imports enable by hand, and says whether there were any. */
  async addEnabledBy(importer: Contender): Promise<boolean> {
    const { size } = this.all;
    for (const type of importer.enables ?? []) {
      const name = configurationName(type)!;
      const { packageName, location } = importer;
      const known = [...this.all].find((other) => other.name === name);
      const candidate = { name, type, packageName, location, checks: [], exclusion: this.exclusionOf(name) };
      if (known?.type && known.type !== type) throw duplicateName(known, candidate);
      if (!known) await this.add(candidate, [this.importedByAny(type)]);
    }
    return this.all.size > size;
  }

  assertProvides(contender: Contender): void {
    for (const token of contender.definition!.provides) {
      if (contender.offers.some((offer) => offer.exported && injectedAs(offer) === token)) continue;
      const problem = `lists ${tokenName(token)} in provides, but none of its imports exports it`;
      throw invalidConfiguration(
        ownerName(contender),
        problem,
        'export it from an imported module, or remove it from provides',
      );
    }
  }

  private async complete(contender: Contender, imports: ModuleImports): Promise<Contender> {
    const { modules, configurations } = await this.reader.read(imports, ownerName(contender));
    const offers = offersOf(contender.definition!, modules, ownerName(contender));
    const completed = { ...contender, imports: modules, enables: configurations, offers };
    this.all.add(completed);
    return completed;
  }

  private importedByAny(type: Type): DeclaredCondition {
    return {
      label: 'imported',
      evaluate: ({ graph }): Verdict => {
        const importers = this.inOrder().filter(({ enables }) => enables?.includes(type));
        const applied = importers.find(({ name }) => graph.hasModule(name));
        return {
          matched: !!applied,
          reason: applied ? `${applied.name} imports it` : 'no applied configuration imports it',
        };
      },
    };
  }
}

/** What an excluded class would have provided, as far as that can be told: it may be excluded for being broken. */
function forgoneOffers({ type, packageName }: Candidate): Contender['offers'] {
  try {
    return type ? offersOf(readDefinition(type, packageName), undefined, packageName) : [];
  } catch {
    return [];
  }
}

export async function callImports(contender: Contender, context: ConditionContext): Promise<ModuleImports> {
  let imports: unknown;
  try {
    imports = await (contender.definition!.imports as ImportsFactory)(context);
  } catch (cause) {
    if (cause instanceof AutoConfigError) throw cause;
    throw new AutoConfigError({
      code: 'AUTOCONFIG_IMPORTS_FAILED',
      summary: `The imports function of ${ownerName(contender)} threw`,
      details: describeCause(cause),
      culprit: contender.name,
      fix: 'correct the cause, or exclude the configuration',
      cause,
    });
  }
  if (Array.isArray(imports)) return imports as ModuleImports;
  throw invalidConfiguration(
    ownerName(contender),
    'has an imports function that gave no array',
    'return an array of modules',
  );
}
