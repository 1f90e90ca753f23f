// These types describe the parts of Nest 10, 11 and 12 that the library relies on, many of which Nest declares private.
import type { InjectionToken, Provider, Scope, Type } from '@nestjs/common';

/** Nest's `InstanceWrapper`, which holds one provider, controller or enhancer. */
export interface Wrapper {
  readonly token: InjectionToken;
  readonly host?: NestModule;
  /** The class, or the factory function. */
  readonly metatype: unknown;
  /** The tokens to inject. Only a factory and an alias have them. */
  readonly inject?: readonly unknown[] | null;
  readonly instance: unknown;
  readonly isAlias?: boolean;
  /** We set this on a provider that applies decorators to another. */
  readonly isDecorated?: boolean;
  readonly scope?: Scope;
  readonly isTransient: boolean;
  /** Settles when the latest attempt to build the provider ends, and gives the error if there was one. */
  readonly settlementSignal?: { asPromise(): Promise<unknown> };
  /** Returns false if it is request-scoped, or injects something that is. */
  isDependencyTreeStatic(): boolean;
  getCtorMetadata(): (Wrapper | undefined)[] | undefined;
  getPropertiesMetadata(): { wrapper: Wrapper }[] | undefined;
}

export interface NestModule {
  readonly id: string;
  /** Its key in the container. */
  readonly token: string;
  readonly metatype: Type;
  readonly providers: Map<InjectionToken, Wrapper>;
  readonly injectables: Map<InjectionToken, Wrapper>;
  readonly controllers: Map<InjectionToken, Wrapper>;
  readonly middlewares: Map<InjectionToken, Wrapper>;
  readonly imports: Set<NestModule>;
  readonly exports: Set<unknown>;
  distance: number;
  isGlobal: boolean;
  /** Whether its providers are built even in a preview. */
  initOnPreview: boolean;
  getNonAliasProviders(): [InjectionToken, Wrapper][];
  replace(token: InjectionToken, options: { isProvider: boolean }): void;
}

export type Modules = Map<string, NestModule>;

export interface Container {
  readonly globalModules: Set<NestModule>;
  readonly serializedGraph: { readonly edges: Map<string, { target: string }> };
  getModules(): Modules;
  getModuleCompiler(): {
    compile(definition: unknown): Promise<{ type: Type; token: string; dynamicMetadata?: Record<string, unknown> }>;
  };
  getDynamicMetadataByToken(moduleKey: string): object | undefined;
  getHttpAdapterRef(): { getType(): string } | null | undefined;
  addProvider(provider: Provider, moduleKey: string): unknown;
  addDynamicMetadata(moduleKey: string, metadata: object, scope: Type[]): Promise<void>;
}

/** What a call of `overrideModule()` on a testing module records. */
export interface ModuleOverride {
  readonly moduleToReplace: unknown;
  readonly newModule: unknown;
}

/** A provider of `APP_GUARD`, `APP_PIPE`, `APP_FILTER` or `APP_INTERCEPTOR`, which Nest stores under a random key. */
export interface GlobalEnhancer {
  readonly type: string;
  readonly moduleKey: string;
  readonly providerKey: string;
  readonly scope?: Scope;
}

export interface ApplicationConfig {
  getGlobalFilters(): unknown[];
  getGlobalRequestFilters(): unknown[];
}

export interface Injector {
  /** Only a testing module's injector has this: the function that was given to `useMocker()`. */
  mocker?: (token: unknown) => unknown;
}

export interface Scanner {
  readonly container: Container;
  readonly applicationConfig: ApplicationConfig;
  /** The global enhancers, in the order in which Nest applies them. */
  readonly applicationProvidersApplyMap: GlobalEnhancer[];
  scan(root: unknown, options?: { overrides?: ModuleOverride[] }): Promise<void>;
  scanModulesForDependencies(modules?: Modules): Promise<void>;
  insertOrOverrideModule(
    definition: unknown,
    overrides: readonly ModuleOverride[],
    scope: Type[],
  ): Promise<{ moduleRef: NestModule }>;
  getOverrideModuleByModule(definition: unknown, overrides: readonly ModuleOverride[]): ModuleOverride | undefined;
  insertProvider(provider: Provider, moduleKey: string): unknown;
  /** Nest 10 has this method in place of `insertExportedProviderOrModule`. */
  insertExportedProvider?(item: unknown, moduleKey: string): void;
  insertExportedProviderOrModule?(item: unknown, moduleKey: string): void;
}
