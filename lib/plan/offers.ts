import type { InjectionToken, Provider, Type } from '@nestjs/common';
import { tokenName } from '../conditions/token-name.js';
import { itemToken, membershipOf } from '../configuration/contribute.js';
import type { Definition } from '../configuration/definition.js';
import type { FactoryMethod } from '../configuration/factory-methods.js';
import { invalidConfiguration } from '../configuration/invalid-configuration.error.js';
import { enhancerOf, isEnhancerToken, splitEnhancer } from './enhancers.js';
import { exportedBy, newModules, type Enhancer, type ModuleNode } from './module-node.js';

/** A provider that a configuration would bring. At most one of `provider`, `method` and `module` says how. */
export interface Offer {
  /** For an item of a collection, the item's own token. */
  readonly token: InjectionToken;
  /** Whether the whole application can inject it. */
  readonly exported: boolean;
  readonly provider?: Provider;
  readonly method?: FactoryMethod;
  /** The imported module that declares it. */
  readonly module?: ModuleNode;
  readonly enhancer?: Enhancer;
  /** The enhancer that this provider exists for. */
  readonly serves?: Offer;
  /** Private to an imported module: never replaced, and not reported. */
  readonly internal?: boolean;
}

/** `imports` is `undefined` while an `imports` function has not been called; `provides` then stands in for it. */
export function offersOf(definition: Definition, imports: readonly ModuleNode[] | undefined, owner: string): Offer[] {
  const listed = definition.exports && new Set(definition.exports.map(exportedToken));
  const isExported = (token: InjectionToken): boolean => !listed || listed.has(token) || !!membershipOf(token);
  const declared = new Set(definition.providers.map(tokenOf));

  const own: Offer[] = [
    ...definition.properties.map((type) => ({ token: type, exported: true, provider: type })),
    ...definition.providers.flatMap((provider): Offer[] => {
      const token = tokenOf(provider);
      if (!isEnhancerToken(token)) return [{ token, exported: isExported(token), provider }];
      const { alias, type } = splitEnhancer(provider);
      const enhancer: Offer = { token, exported: false, provider: alias, enhancer: enhancerOf(provider) };
      if (!type || declared.has(type)) return [enhancer];
      return [enhancer, { token: type, exported: isExported(type), provider: type, serves: enhancer }];
    }),
    ...definition.methods.map((method): Offer => {
      if (isEnhancerToken(method.token)) {
        const enhancer = { kind: method.token, identity: method.returns, instance: {} };
        return { token: method.token, exported: false, method, enhancer };
      }
      const token = method.multi ? itemToken({ collection: method.token, order: method.order ?? 0 }) : method.token;
      return { token, exported: isExported(token), method };
    }),
  ];
  if (!imports) return [...own, ...definition.provides.map((token) => ({ token, exported: true }))];

  const all = [...own, ...importedOffers(imports, listed, definition.provides)];
  for (const token of listed ?? []) {
    if (all.some((offer) => injectedAs(offer) === token) || imports.some(({ type }) => type === token)) continue;
    const fix = 'add it to providers or imports, or remove it from exports';
    throw invalidConfiguration(owner, `exports ${tokenName(token)}, which it neither provides nor imports`, fix);
  }
  return all;
}

/** The token that users inject to get what is offered. */
export function injectedAs({ token }: Pick<Offer, 'token'>): InjectionToken {
  return membershipOf(token)?.collection ?? token;
}

function importedOffers(
  imports: readonly ModuleNode[],
  listed: ReadonlySet<unknown> | undefined,
  provides: readonly InjectionToken[],
): Offer[] {
  const added = newModules(imports);
  const visible = exportedBy([
    ...imports.filter(({ type }) => listed?.has(type) ?? true),
    ...added.filter(({ global }) => global),
  ]);
  for (const [token, module] of exportedBy(imports)) {
    if ((listed?.has(token) || provides.includes(token)) && !visible.has(token)) visible.set(token, module);
  }
  const offers: Offer[] = [...visible].map(([token, module]) => ({ token, exported: true, module }));
  for (const module of added) {
    for (const token of module.providers.keys()) {
      const isItem = membershipOf(token) !== undefined;
      if (visible.get(token) !== module) offers.push({ token, exported: isItem, module, internal: !isItem });
    }
    offers.push(...module.enhancers.map((enhancer) => ({ token: enhancer.kind, exported: false, module, enhancer })));
  }
  return offers;
}

export function tokenOf(provider: Provider): InjectionToken {
  return typeof provider === 'function' ? provider : provider.provide;
}

/** An item of `exports` as Nest files it: a token, or the class of a module. */
export function exportedToken(item: unknown): unknown {
  if (typeof item !== 'object' || item === null) return item;
  const { forwardRef, provide, module } = item as { forwardRef?: () => unknown; provide?: unknown; module?: Type };
  return forwardRef ? exportedToken(forwardRef()) : (provide ?? module);
}
