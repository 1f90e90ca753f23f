import type { InjectionToken } from '@nestjs/common';
import type { GraphView, ProviderSite } from '../conditions/condition.js';
import { membershipOf } from '../configuration/contribute.js';
import { append, type ApplicationGraph } from './application-graph.js';
import { injectionsOf, injectionsOfOffer } from './injections.js';
import { newModules } from './module-node.js';
import { injectedAs, type Offer } from './offers.js';
import { isAffirmed, type Question } from './question.js';

/** The application's graph together with whatever the current answers would add to it. */
export class FutureGraph {
  /** Every token and module that a condition has asked about. */
  readonly asked = new Set<unknown>();
  private readonly offers = new Map<InjectionToken, { offer: Offer; question: Question }[]>();
  private readonly modules = new Map<unknown, Question[]>();

  private readonly injectors: [Question, () => unknown[]][] = [];
  private injected?: Map<unknown, Question[]>;

  constructor(private readonly application: ApplicationGraph) {}

  /** To be called in precedence order. */
  addOffer(offer: Offer, question: Question): void {
    this.injectors.push([question, () => injectionsOfOffer(offer)]);
    if (!offer.enhancer) append(this.offers, injectedAs(offer), { offer, question });
  }

  addModulesOf(question: Question): void {
    this.injectors.push([question, () => otherInjectionsOf(question.contender)]);
    for (const module of modulesOf(question.contender)) append(this.modules, module, question);
  }

  /** The graph as `asker` sees it. Each look-up is noted in `asker.reliesOn`, and announced to `onRead`. */
  viewFor(asker: Question, onRead?: () => void): GraphView {
    const ask = (subject: unknown): void => {
      this.asked.add(subject);
      onRead?.();
    };
    const counts = (question: Question): boolean => {
      if (question === asker || question.parent === asker) return false;
      asker.reliesOn.add(question);
      return isAffirmed(question);
    };
    const providersOf = (token: InjectionToken): ProviderSite[] => {
      ask(token);
      const offered = (this.offers.get(token) ?? []).filter(({ question }) => counts(question));
      return this.sites(token, offered);
    };
    return {
      providersOf,
      hasProvider: (token, options) =>
        providersOf(token).some((site) => site.applicationWide || options?.search === 'all'),
      isInjected: (token): boolean => {
        ask(token);
        return this.application.isInjected(token) || this.injectorsOf(token).filter(counts).length > 0;
      },
      isMissing: (token) =>
        this.application.isInjected(token) &&
        !this.application.declarations.has(token) &&
        !providersOf(token).some(({ applicationWide }) => applicationWide),
      hasModule: (module): boolean => {
        ask(module);
        return this.application.hasModule(module) || (this.modules.get(module) ?? []).filter(counts).length > 0;
      },
    };
  }

  private injectorsOf(token: unknown): Question[] {
    if (!this.injected) {
      this.injected = new Map();
      for (const [question, tokens] of this.injectors) for (const one of tokens()) append(this.injected, one, question);
    }
    return this.injected.get(token) ?? [];
  }

  /** Leaves out the defaults that give way, as they are never built. */
  private sites(token: InjectionToken, offered: readonly { offer: Offer; question: Question }[]): ProviderSite[] {
    const winner = this.application.applicationLevel.get(token);
    // By what makes a registration one: its module, or the token of an item.
    const sites = new Map<unknown, ProviderSite>();
    for (const module of this.application.declarations.get(token) ?? []) {
      sites.set(module, { owner: module.type.name, applicationWide: module === winner, contribution: false });
    }
    for (const item of this.application.contributions.get(token) ?? []) {
      sites.set(item.token, { owner: item.module.type.name, applicationWide: true, contribution: true });
    }
    let taken = winner !== undefined;
    for (const { offer, question } of offered) {
      const contribution = membershipOf(offer.token) !== undefined;
      const givesWay = contribution || !offer.exported ? winner !== undefined && !offer.internal : taken;
      if (givesWay) continue;
      taken ||= offer.exported && !contribution;
      const identity = contribution ? offer.token : (offer.module ?? question.contender);
      const applicationWide = offer.exported || !!sites.get(identity)?.applicationWide;
      sites.set(identity, { owner: question.contender.name, applicationWide, contribution });
    }
    return [...sites.values()];
  }
}

/** What a configuration injects outside its own providers. */
export function otherInjectionsOf({ definition, imports = [] }: Question['contender']): unknown[] {
  return [
    ...[definition!.type, ...definition!.controllers].flatMap(injectionsOf),
    ...newModules(imports).flatMap((module) => module.injects()),
  ];
}

/** The classes and names by which a configuration, and the modules that it adds, can be asked for. */
export function modulesOf({ name, type, imports }: Question['contender']): unknown[] {
  return [name, type, ...newModules(imports ?? []).flatMap((module) => [module.type, module.type.name])];
}
