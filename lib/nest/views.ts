import type { InjectionToken } from '@nestjs/common';
import type { Container, NestModule } from './internals.js';

/**
 * Shows providers to other modules without copying or aliasing them. A view is a module's own object with other
 * exports, and is not listed in the container, so the provider keeps its one instance, its scope and its hooks.
 */
export class Views {
  /** The id of the real module behind each view. */
  private readonly hosts = new Map<string, string>();

  private of(host: NestModule, tokens: Iterable<InjectionToken>): NestModule {
    return this.derive(host, { exports: new Set(tokens) });
  }

  /** A view that is reached through a re-export, where Nest 10 stops searching. After a direct import it goes on. */
  final(host: NestModule, token: InjectionToken): NestModule {
    return this.joined(host, new Map([[host, [token]]]));
  }

  /**
   * One view, standing for `host`, that re-exports tokens of many modules. Nest would walk them all for each look-up,
   * which doubles the start-up with a thousand starters. But it asks `exports` for the token just before it reads
   * `imports`, so this view then imports only the module that has the token.
   */
  joined(host: NestModule, shown: ReadonlyMap<NestModule, readonly InjectionToken[]>): NestModule {
    const byToken = new Map<unknown, Set<NestModule>>();
    for (const [module, tokens] of shown) {
      const imports = new Set([this.of(module, tokens)]);
      for (const token of tokens) byToken.set(token, imports);
    }
    const none = new Set<never>();
    let asked: unknown;
    const has = (item: unknown): boolean => {
      asked = item;
      return true;
    };
    return this.derive(host, {
      providers: new Map(),
      exports: Object.assign(new Set(), { has }),
      get imports() {
        return byToken.get(asked) ?? none;
      },
    });
  }

  /** Points the edges of a `snapshot` at real modules. */
  mendSnapshot(container: Container): void {
    for (const edge of container.serializedGraph.edges.values())
      edge.target = this.hosts.get(edge.target) ?? edge.target;
  }

  private derive(host: NestModule, changes: Partial<NestModule>): NestModule {
    const id = `${host.id}:view-${this.hosts.size}`;
    this.hosts.set(id, host.id);
    return variantOf(host, Object.assign(changes, { id }));
  }
}

/** An object that is `module` in all but `changes`. */
export function variantOf(module: NestModule, changes: Partial<NestModule>): NestModule {
  return Object.create(module, Object.getOwnPropertyDescriptors(changes)) as NestModule;
}
