import type { InjectionToken } from '@nestjs/common';
import { tokenName } from '../../conditions/token-name.js';
import { conditionKeys } from '../../plan/contender.js';
import { injectedAs } from '../../plan/offers.js';
import { hostName, type Plan, type PlannedConfiguration } from '../../plan/plan.js';
import { obstacleLines } from '../../report/obstacles.js';
import type { Survey } from '../../startup/wish.js';
import { aboutProperty } from './about-property.js';

export interface Answer {
  readonly kind: 'configuration' | 'token' | 'property';
  readonly name: string;
  readonly status: string;
  readonly lines: readonly string[];
}

export function answersTo(subject: string, survey: Survey): Answer[] {
  const { plan, explain } = survey;
  const configurations = plan.configurations.filter(({ contender }) =>
    [contender.name, contender.packageName, ...(contender.entry?.onPackage ?? [])].includes(subject),
  );
  const tokens = tokensOf(plan).filter((token) => [subject, `Symbol(${subject})`].includes(tokenName(token)));
  const named = [
    ...configurations.map((one) => aboutConfiguration(one, survey)),
    ...tokens.map((token) => aboutToken(token, survey)),
  ];
  if (named.length > 0) return named;
  // A class name such as Redis is also a relaxed key, and may be the token of a file that was never loaded.
  const asToken = (): Answer[] =>
    [explain(subject)]
      .filter(({ length }) => length > 0)
      .map((lines) => ({ kind: 'token', name: subject, status: 'missing', lines }));
  const [first, second] = /^[A-Z]\w*[a-z]\w*$/.test(subject)
    ? [asToken, (): Answer[] => aboutProperty(subject, survey)]
    : [(): Answer[] => aboutProperty(subject, survey), asToken];
  const answers = first();
  return answers.length > 0 ? answers : second();
}

export function knownSubjects({ plan, environment }: Survey): string[] {
  const keys = environment.inspect().classes.flatMap(({ properties }) => properties.map(({ key }) => key));
  return [
    ...plan.configurations.flatMap(({ contender }) => [contender.name, ...conditionKeys(contender)]),
    ...tokensOf(plan).map(tokenName),
    ...keys,
  ];
}

function tokensOf({ configurations, application }: Plan): InjectionToken[] {
  const offered = configurations.flatMap(({ providers }) => providers.map(({ offer }) => injectedAs(offer)));
  return [...new Set([...offered, ...application.declarations.keys(), ...application.contributions.keys()])];
}

function aboutConfiguration(
  { contender, status, conditions, providers }: PlannedConfiguration,
  { explain }: Survey,
): Answer {
  const { name, packageName } = contender;
  const flips = [...conditions.flatMap(({ flip }) => flip ?? []), `add ${name} to nest.autoconfig.exclude`];
  const outcome = [
    ...providers.map(({ offer, status, reason }) => `  · ${tokenName(injectedAs(offer))} ${status}: ${reason}`),
    `  To switch it off: ${flips.join('; or ')}.`,
  ];
  const held = conditions.filter(({ matched }) => matched).map(({ reason }) => `  ✓ ${reason}`);
  return {
    kind: 'configuration',
    name,
    status,
    lines: [
      `${name} ${status} (${packageName})`,
      ...held,
      ...(status === 'applied' ? outcome : obstacleLines(conditions, explain)),
    ],
  };
}

function aboutToken(token: InjectionToken, { plan, explain }: Survey): Answer {
  const name = tokenName(token);
  const { application, configurations, collections, winners } = plan;
  const offers = configurations.flatMap(({ contender, providers }) =>
    providers.filter(({ offer }) => injectedAs(offer) === token).map((provider) => ({ contender, ...provider })),
  );
  const own = application.applicationLevel.get(token);
  const hosts = [
    ...(own ? [own] : []),
    ...offers
      .filter(
        ({ status, offer }) => status === 'applied' && (winners.has(token) || collections.has(token) || offer.enhancer),
      )
      .map(({ contender }) => contender),
    ...(application.contributions.get(token) ?? []).map(({ module }) => module),
  ];
  if (hosts.length === 0) return { kind: 'token', name, status: 'missing', lines: explain(token) };
  const root = hostName(application.spine.at(-1)!);
  const change = own
    ? `remove it from ${hostName(own)}`
    : collections.has(token)
      ? 'add to it with contribute()'
      : `declare your own ${name} in ${root}`;
  const lines = offers.map(
    ({ contender, status, reason }) => `  · ${status} in ${contender.name} (${contender.packageName}): ${reason}`,
  );
  return {
    kind: 'token',
    name,
    status: 'provided',
    lines: [
      `${name} is provided by ${[...new Set(hosts.map(hostName))].join(', ')}`,
      ...lines,
      `  To change that: ${change}.`,
    ],
  };
}
