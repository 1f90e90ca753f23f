import type { InjectionToken } from '@nestjs/common';
import type { Container, NestModule, Wrapper } from '../internals.js';
import { variantOf } from '../module-variant.js';
import { LISTS_FOREIGN_PROVIDERS, loadProvidersInOwnModule } from '../patching/load-in-own-module.js';

/** Tokens, each with the module that declares its provider. */
export type ProviderHosts = ReadonlyMap<InjectionToken, NestModule>;

/**
 * Lets a module inject providers that other modules do not export to it. A view looks to Nest like a module that
 * exports those providers. It is not listed in the container, so each provider keeps its one instance, its scope and
 * its hooks, which a copy or a `useExisting` alias would not.
 */
export class ModuleViews {
  /** The id of the real module that each view stands for. */
  private readonly realIds = new Map<string, string>();

  constructor() {
    loadProvidersInOwnModule();
  }

  /** Creates a view that exports one provider of `module`. */
  of(module: NestModule, token: InjectionToken): NestModule {
    return this.ofMany(module, new Map([[token, module]]));
  }

  /**
   * Creates one view that exports providers of many modules, so that a look-up does not have to walk through them all.
   * Nest's logs and snapshots show it under the name of `module`.
   */
  ofMany(module: NestModule, hosts: ProviderHosts): NestModule {
    const exporting = this.add(module, {
      providers: new HostedProviders(hosts),
      exports: new Set(hosts.keys()),
      imports: new Set(),
    });
    Object.defineProperty(exporting, LISTS_FOREIGN_PROVIDERS, { value: true });
    // Nest 10 keeps searching after it finds a token in a direct import, so a later module could win. It stops at a
    // re-export, so we expose the providers through one.
    return this.add(module, {
      providers: new Map(),
      exports: new Set([module.metatype]),
      imports: new Set([exporting]),
    });
  }

  /** Makes the edges in Nest's `snapshot` of the graph point at real modules instead of views. */
  correctSnapshot(container: Container): void {
    for (const edge of container.serializedGraph.edges.values())
      edge.target = this.realIds.get(edge.target) ?? edge.target;
  }

  private add(module: NestModule, changes: Partial<NestModule>): NestModule {
    const id = `${module.id}:view-${this.realIds.size}`;
    this.realIds.set(id, module.id);
    return variantOf(module, { ...changes, id });
  }
}

/** Finds each provider in its own module when it is asked for, so that one that is replaced later is still found. */
export class HostedProviders extends Map<InjectionToken, Wrapper> {
  constructor(protected readonly hosts: ProviderHosts) {
    super();
  }

  override get(token: InjectionToken): Wrapper | undefined {
    return this.hosts.get(token)?.providers.get(token);
  }

  override has(token: InjectionToken): boolean {
    return this.get(token) !== undefined;
  }
}
