import { Logger, type InjectionToken } from '@nestjs/common';
import type { Starter } from '../discovery/installation.js';
import { explainToken } from '../report/explain-token.js';
import { PlanReport } from '../report/plan-report.js';
import { decideApplication } from '../startup/decide-application.js';
import { idleProperties } from '../startup/idle-properties.js';
import { leadsOf } from '../startup/leads.js';
import { libraryCopies } from '../startup/library-copies.js';
import { Stopwatch } from '../startup/stopwatch.js';
import { unconfiguredServices } from '../startup/unconfigured-services.js';
import { unknownKeys, unprefixedKeys } from '../startup/unknown-keys.js';
import { LOG_CONTEXT } from '../startup/warnings.js';
import { applyPlan } from './apply-plan.js';
import { ComposedApplication } from './composed-application.js';
import { readConfigModules } from './config-module.js';
import { extendConfigService } from './config-service.js';
import type { ModuleOverride, Scanner } from './internals.js';
import { NestModuleReader } from './nest-module-reader.js';
import { bindProviders } from './properties-providers.js';
import { rehearsal } from './rehearsal.js';
import type { Attachment } from './request.js';
import { takeRequests } from './take-requests.js';

/** One start-up, from the graph that the user wrote to the graph that Nest builds. */
export async function compose(
  scanner: Scanner,
  overrides: readonly ModuleOverride[],
  builtIn: Starter,
): Promise<Attachment> {
  const { container } = scanner;
  const stopwatch = new Stopwatch();
  const { settings, application, nodes } = takeRequests(scanner);
  const { warnings, sandbox, dryRun } = settings;
  const { assertLoaded, ...foreign } = await readConfigModules(container);
  stopwatch.lap('reading the module graph');

  const reader = new NestModuleReader(scanner, overrides, nodes);
  const http = container.getHttpAdapterRef();
  const adapter = http && http.getType();
  const { opened, plan, bound, failures } = await decideApplication({
    settings,
    foreign,
    adapter,
    builtIn,
    stopwatch,
    application,
    reader,
  });
  const { environment } = opened;
  const report = new PlanReport(plan);
  sandbox?.onReport(report);
  // At once, since the report is most wanted when a later step fails.
  const isDebug =
    settings.debug || opened.switches.debug || settings.argv.some((argument) => /^--debug(=true)?$/.test(argument));
  if (isDebug) new Logger(LOG_CONTEXT).log(report.toString());

  const services = libraryCopies().flatMap((copy) => [
    { provide: copy.Environment, useValue: environment },
    { provide: copy.ConditionsReport, useValue: report },
  ]);
  const applied = await applyPlan(plan, scanner, reader, services);
  extendConfigService(
    container,
    container.getModules().values(),
    environment.lookup(),
    foreign.ownsDotenv ? undefined : settings.env,
  );
  const properties = bindProviders(container, container.getModules().values(), bound);
  stopwatch.lap('adding modules');

  const types = properties.map(({ type }) => type);
  const invalid = bound.problemsOf(types);
  const unknown = unknownKeys(plan, types, environment);
  const isStrict = environment.lookup().flag('nest.config.strict');
  const problems = isStrict ? unknown : [];
  [...idleProperties(plan, types, environment), ...(isStrict ? [] : unknown)].forEach(warnings.warn);
  unprefixedKeys(plan, environment).forEach(warnings.warn);
  unconfiguredServices(plan, environment).forEach(warnings.warn);
  stopwatch.lap('binding and validating');
  if (isDebug) new Logger(LOG_CONTEXT).log(`\n${stopwatch.toString()}`);

  const explain = (token: InjectionToken): string[] => explainToken(plan, token, leadsOf(opened));
  if (dryRun) {
    if (!dryRun.portable) assertLoaded();
    const finish = (unresolved: string[]): never =>
      dryRun.onPlanned({
        application: opened.installation.application,
        plan,
        environment,
        problems: [...new Set([...invalid, ...failures, ...problems, ...unresolved])],
        warnings: [...warnings.given],
        explain,
      });
    // A configuration whose imports failed lacks its providers for that reason alone.
    return dryRun.resolves && failures.length === 0 ? rehearsal(container, explain, finish) : finish([]);
  }
  return new ComposedApplication({
    container,
    plan,
    bound,
    properties,
    problems,
    assertLoaded,
    sandbox,
    explain,
    ...applied,
  });
}
