import { Logger } from '@nestjs/common';
import type { Starter } from '../discovery/installation.js';
import { planApplication } from '../plan/planner.js';
import { PlanReport } from '../report/plan-report.js';
import { BoundProperties } from '../startup/bound-properties.js';
import { gatherCandidates } from '../startup/gather-candidates.js';
import { libraryCopies } from '../startup/library-copies.js';
import { openApplication } from '../startup/open-application.js';
import { surroundingsOf } from '../startup/surroundings.js';
import { idleProperties, unknownKeys } from '../startup/unknown-keys.js';
import { LOG_CONTEXT } from '../startup/warnings.js';
import { applyPlan } from './apply-plan.js';
import { ComposedApplication } from './composed-application.js';
import { readConfigModules } from './config-module.js';
import { extendConfigService } from './config-service.js';
import type { ModuleOverride, Scanner } from './internals.js';
import { NestModuleReader } from './nest-module-reader.js';
import { bindProviders } from './properties-providers.js';
import type { Attachment } from './request.js';
import { takeRequests } from './take-requests.js';

/** One start-up, from the graph that the user wrote to the graph that Nest builds. */
export async function compose(
  scanner: Scanner,
  overrides: readonly ModuleOverride[],
  builtIn: Starter,
): Promise<Attachment> {
  const { container } = scanner;
  const { settings, application, nodes } = takeRequests(scanner);
  const { warn, sandbox } = settings;

  const { assertLoaded, ...foreign } = await readConfigModules(container);
  const opened = openApplication(settings, foreign);
  const { environment } = opened;
  const adapter = container.getHttpAdapterRef();
  const surroundings = surroundingsOf(settings, opened, adapter && adapter.getType());
  const { candidates, warnings } = await gatherCandidates(settings, opened, builtIn, surroundings);
  warnings.forEach(warn);

  const bound = new BoundProperties(environment);
  const reader = new NestModuleReader(scanner, overrides, nodes);
  const plan = await planApplication({
    candidates,
    application,
    surroundings,
    reader,
    exclusionOf: (name) => opened.exclusions.ofName(name),
    beforeImports: (needed, all) => void (bound.problemsOf(needed).length > 0 && bound.assertValid(all())),
  });
  const report = new PlanReport(plan);
  sandbox?.onReport(report);
  if (settings.debug || opened.switches.debug || settings.argv.some((argument) => /^--debug(=true)?$/.test(argument))) {
    new Logger(LOG_CONTEXT).log(report.toString());
  }

  const services = libraryCopies().flatMap((copy) => [
    { provide: copy.Environment, useValue: environment },
    { provide: copy.ConditionsReport, useValue: report },
  ]);
  const applied = await applyPlan(plan, scanner, reader, services);
  const outranked = foreign.ownsDotenv ? undefined : settings.env;
  extendConfigService(container, container.getModules().values(), environment.lookup(), outranked);
  const properties = bindProviders(container, container.getModules().values(), bound);
  const unknown = unknownKeys(
    plan,
    properties.map(({ type }) => type),
    environment,
  );
  idleProperties(plan, environment).forEach(warn);
  const isStrict = environment.lookup().flag('nest.config.strict') ?? false;
  if (!isStrict) unknown.forEach(warn);
  return new ComposedApplication({
    container,
    plan,
    bound,
    properties,
    assertLoaded,
    sandbox,
    problems: isStrict ? unknown : [],
    ...applied,
  });
}
