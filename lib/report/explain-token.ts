import type { InjectionToken } from '@nestjs/common';
import { prefixOf } from '../binding/configuration-properties.decorator.js';
import { tokenName } from '../conditions/token-name.js';
import { injectedAs } from '../plan/offers.js';
import { hostName, type Plan, type PlannedConfiguration, type PlannedProvider } from '../plan/plan.js';
import { obstacleLines } from './obstacles.js';

/** Says which packages have code that names a token. Their files are read, never run. */
export interface Leads {
  mentions(configuration: PlannedConfiguration, name: string): boolean;
  /** Starters that discovery passes over. */
  outsiders(name: string): string[];
}

/** Why a token cannot be injected, as far as the plan knows, and what would change that. */
export function explainToken(plan: Plan, token: InjectionToken, leads: Leads, seen = new Set<unknown>()): string[] {
  if (seen.size === seen.add(token).size) return [];
  const name = tokenName(token);
  const further = (next: InjectionToken): string[] => explainToken(plan, next, leads, seen);
  const certain = [
    ...plan.configurations.flatMap((configuration) => {
      const provider = configuration.providers.find(({ offer }) => injectedAs(offer) === token);
      return provider ? ofOffer(configuration, provider, name, further) : [];
    }),
    ...ofPrivate(plan, token),
  ];
  const twins = ofTwins(plan, token);
  if (certain.length + twins.length > 0) return [...certain, ...twins];
  if (prefixOf(token) !== undefined)
    return [
      `${name} is a properties class that no module lists.`,
      '  To change that: add it to the providers of the module that injects it.',
    ];

  const unread = plan.configurations.filter(
    (one) => one.status !== 'applied' && !one.contender.imports && leads.mentions(one, name),
  );
  return [
    ...unread.flatMap((one) => [
      `${title(one)} may provide ${name}, but is ${one.status}:`,
      ...obstacleLines(one.conditions, further),
    ]),
    ...leads.outsiders(name),
  ];
}

function title({ contender }: PlannedConfiguration): string {
  return `${contender.name} (${contender.packageName})`;
}

function ofOffer(
  configuration: PlannedConfiguration,
  provider: PlannedProvider,
  name: string,
  further: (token: InjectionToken) => string[],
): string[] {
  const { status, conditions } = configuration;
  if (status !== 'applied')
    return [`${title(configuration)} would provide ${name}, but is ${status}:`, ...obstacleLines(conditions, further)];
  if (provider.failed)
    return [
      `${title(configuration)} would provide ${name}, but skips it:`,
      ...obstacleLines([provider.failed], further),
    ];
  return provider.offer.exported ? [] : [`${title(configuration)} has ${name}, but leaves it out of its exports.`];
}

function ofPrivate({ application }: Plan, token: InjectionToken): string[] {
  const root = hostName(application.spine.at(-1)!);
  return (application.declarations.get(token) ?? []).flatMap((module) => {
    const [name, owner] = [tokenName(token), hostName(module)];
    if (application.applicationLevel.get(token) === module) {
      return [
        `${name} is declared in ${owner}. Configurations can inject it, but your other modules must import it as usual.`,
      ];
    }
    return [
      `${name} is private to ${owner}.`,
      `  To change that: declare it in ${root}, or export it from a module that ${root} imports.`,
    ];
  });
}

function ofTwins({ application, configurations }: Plan, token: InjectionToken): string[] {
  if (typeof token === 'string') return [];
  const isTwin = (other: unknown): boolean =>
    other !== token && typeof other === typeof token && tokenName(other) === tokenName(token);
  const owners = [
    ...configurations.filter(({ providers }) => providers.some(({ offer }) => isTwin(injectedAs(offer)))).map(title),
    ...[...application.declarations].flatMap(([other, modules]) => (isTwin(other) ? modules.map(hostName) : [])),
  ];
  if (owners.length === 0) return [];
  return [
    `${[...new Set(owners)].join(' and ')} has a different ${typeof token === 'function' ? 'class' : 'symbol'} that is also named ${tokenName(token)}, so its package is probably loaded twice.`,
    '  To change that: install one copy (see `npm ls <package>`), and load it either with import or with require.',
  ];
}
