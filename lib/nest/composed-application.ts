import type { INestApplicationContext, InjectionToken } from '@nestjs/common';
import { tokenName } from '../conditions/token-name.js';
import { membershipOf } from '../configuration/contribute.js';
import { AutoConfigError } from '../errors/auto-config.error.js';
import type { Plan } from '../plan/plan.js';
import type { BoundProperties } from '../startup/bound-properties.js';
import type { Sandbox } from '../startup/wish.js';
import type { AppliedPlan } from './apply-plan.js';
import { assertDestroyable } from './assert-destroyable.js';
import { explainFailure } from './explain-failure.js';
import type { Container, Injector, Modules, NestModule } from './internals.js';
import { bindProviders, type PropertiesProvider } from './properties-providers.js';
import { removeModules } from './remove-modules.js';
import { requestOf, type Attachment } from './request.js';
import { spareCollections } from './spare-collections.js';
import { StartOrder } from './start-order.js';

interface Composition extends AppliedPlan {
  readonly container: Container;
  readonly plan: Plan;
  readonly bound: BoundProperties;
  readonly properties: readonly PropertiesProvider[];
  /** Unknown keys, in strict mode. */
  readonly problems: readonly string[];
  readonly assertLoaded: () => void;
  readonly explain: (token: InjectionToken) => string[];
  readonly sandbox: Sandbox | undefined;
}

/** Our part in the steps that follow the scan of one application. */
export class ComposedApplication implements Attachment {
  private readonly orders = new WeakMap<NestModule[], NestModule[]>();

  constructor(private readonly composition: Composition) {}

  /** Invalid properties are reported only now, because a test's `overrideProvider` is applied after the scan. */
  async build(proceed: () => Promise<void>, lazy: Modules | undefined, injector?: Injector): Promise<void> {
    if (lazy) return proceed();
    const { bound, properties, problems, views, container, owners } = this.composition;
    this.composition.assertLoaded();
    bound.assertValid(
      properties.flatMap((provider) => (provider.isInUse() ? provider.type : [])),
      problems,
    );
    if (injector) spareCollections(injector, container, owners.keys());
    try {
      await proceed();
      assertDestroyable(container, owners);
    } catch (error) {
      const explained = await explainFailure(error, owners, this.composition.explain);
      await this.abandon();
      throw explained;
    } finally {
      views.mendSnapshot(container);
    }
  }

  async abandon(): Promise<void> {
    // The failure that led here is the one worth reporting.
    for (const lifecycle of [...this.composition.lifecycles].reverse())
      await lifecycle.onApplicationShutdown().catch(() => undefined);
  }

  async scanLazily(proceed: () => Promise<void>, lazy: Modules): Promise<void> {
    const { container, plan, bound, start } = this.composition;
    // Nest 10 and 11 would scan and build a second time what a lazy module shares with the application.
    for (const [key, module] of lazy) if (this.isOurs(module)) lazy.delete(key);
    await proceed();

    const decided = [...lazy.values()].filter((module) => {
      const wish = requestOf(module)?.wish;
      return (
        wish?.kind === 'feature' &&
        !wish.properties &&
        plan.configurations.some(({ contender }) => contender.type === wish.type)
      );
    });
    removeModules(container, decided);
    for (const { token } of decided) lazy.delete(token);

    const added = [...lazy.values()].filter((module) => !start.imports.has(module));
    added.forEach(assertNoContribution);
    bound.assertValid(bindProviders(container, lazy.values(), bound).map(({ type }) => type));
  }

  orderForHooks(modules: NestModule[], context: INestApplicationContext): NestModule[] {
    this.composition.sandbox?.onContext(context);
    if (!this.orders.has(modules)) this.orders.set(modules, new StartOrder(this.composition.start).of(modules));
    return this.orders.get(modules)!;
  }

  private isOurs(module: NestModule): boolean {
    const { start, plan } = this.composition;
    return start.imports.has(module) && !plan.application.modules.some(({ key }) => key === module.token);
  }
}

function assertNoContribution({ providers, metatype }: NestModule): void {
  for (const token of providers.keys()) {
    const collection = membershipOf(token)?.collection;
    if (collection === undefined) continue;
    throw new AutoConfigError({
      code: 'AUTOCONFIG_LOADED_LAZILY',
      summary: `${metatype.name} contributes to ${tokenName(collection)}, but is loaded after collections are built`,
      culprit: metatype.name,
      fix: 'move the contribute() call to a module that the root module imports',
    });
  }
}
