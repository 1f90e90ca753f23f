import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { INestApplication, INestApplicationContext, Provider, Type } from '@nestjs/common';
import { AutoConfigModule } from '../bootstrap/auto-config.module.js';
import type { ModuleImports } from '../configuration/configuration-options.js';
import { closeContext } from '../nest/lifecycle/close-context.js';
import type { PropertyValues } from '../options/auto-config-options.js';
import type { Sandbox } from '../options/import-options.js';
import { importMetadata } from '../bootstrap/import-metadata.js';
import { projectPackages } from './project-packages.js';
import { contextOf, type Outcome, type RunnerContext } from './runner-context.js';
import { keepLogger, startApplication, type Adapter } from './start-application.js';

interface Recipe {
  readonly configurations: readonly Type[];
  /** Later ones win. */
  readonly properties: readonly PropertyValues[];
  readonly profiles?: readonly string[];
  readonly providers: readonly Provider[];
  readonly imports: ModuleImports;
  readonly packages: ReadonlyMap<string, string | undefined>;
  readonly adapter?: Adapter;
}

type Many<T> = (T | readonly T[])[];

/**
 * Tests configurations in a real Nest application that sees no variables, arguments, files or starters.
 * Each method gives a new runner, so tests can share a base.
 *
 * @example `await new AutoConfigRunner().withConfigurations(GreeterAutoConfiguration).run(({ get }) => get(Greeter));`
 */
export class AutoConfigRunner<App extends INestApplicationContext = INestApplicationContext> {
  #recipe: Recipe = { configurations: [], properties: [], providers: [], imports: [], packages: new Map() };

  withConfigurations(...configurations: Many<Type>): AutoConfigRunner<App> {
    return this.with({ configurations: [...this.#recipe.configurations, ...configurations.flat()] });
  }

  /** Nested or with dotted keys. They outrank those of earlier calls. */
  withProperties(properties: PropertyValues): AutoConfigRunner<App> {
    return this.with({ properties: [...this.#recipe.properties, properties] });
  }

  withProfiles(...profiles: Many<string>): AutoConfigRunner<App> {
    return this.with({ profiles: [...(this.#recipe.profiles ?? []), ...profiles.flat()] });
  }

  /** The user's own providers, in the root module. */
  withProviders(...providers: Many<Provider>): AutoConfigRunner<App> {
    return this.with({ providers: [...this.#recipe.providers, ...providers.flat()] });
  }

  withImports(...imports: Many<ModuleImports[number]>): AutoConfigRunner<App> {
    return this.with({ imports: [...this.#recipe.imports, ...imports.flat()] });
  }

  /** Makes conditions see these packages, in these versions, beside the real dependencies of the project. */
  withPackages(packages: Readonly<Record<string, string>>): AutoConfigRunner<App> {
    return this.with({ packages: new Map([...this.#recipe.packages, ...Object.entries(packages)]) });
  }

  /** Hides packages from conditions. */
  withoutPackages(...names: Many<string>): AutoConfigRunner<App> {
    return this.with({
      packages: new Map([...this.#recipe.packages, ...names.flat().map((name) => [name, undefined] as const)]),
    });
  }

  asWebApplication(adapter: Adapter = 'express'): AutoConfigRunner<INestApplication> {
    return this.with({ adapter });
  }

  /** Starts the application, calls `test` whether or not that worked, closes it, and gives what `test` returned. */
  async run<T>(test: (context: RunnerContext<App>) => T | Promise<T>): Promise<T> {
    const restoreLogger = keepLogger();
    const outcome = await this.start();
    const close = async (): Promise<void> => outcome.app && closeContext(outcome.app);
    try {
      const result = await test(contextOf(outcome) as RunnerContext<App>);
      if (!outcome.failure) await outcome.app!.close().finally(() => delete outcome.app);
      return result;
    } finally {
      // A hook that fails here would hide the failure that the test is about.
      await close().catch(() => undefined);
      restoreLogger();
    }
  }

  private async start(): Promise<Outcome> {
    const { configurations, properties, profiles, providers, imports, packages, adapter } = this.#recipe;
    const outcome: Outcome = {};
    const sandbox: Sandbox = {
      root: join(tmpdir(), `nestjs-autoconfig-no-files-${process.pid}`),
      installation: projectPackages(packages),
      properties: properties.toReversed(),
      onReport: (report) => (outcome.report = report),
      onContext: (context) => (outcome.app = context),
    };
    const metadata = importMetadata({ kind: 'override', options: { profiles }, include: configurations, sandbox });
    const root = {
      module: class RunnerModule {},
      imports: [{ module: AutoConfigModule, ...metadata }, ...imports],
      providers: [...providers],
    };
    try {
      outcome.app = await startApplication(root, adapter);
    } catch (failure) {
      outcome.failure = Object(failure) === failure ? (failure as Error) : new Error(String(failure));
    }
    return outcome;
  }

  private with<Next extends INestApplicationContext>(changes: Partial<Recipe>): AutoConfigRunner<Next> {
    const next = new AutoConfigRunner<Next>();
    next.#recipe = { ...this.#recipe, ...changes };
    return next;
  }
}
