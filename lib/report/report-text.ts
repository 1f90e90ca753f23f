import type { ReportedConfiguration, ReportJson } from './conditions-report.js';

const SECTIONS: Record<string, (configuration: ReportedConfiguration) => boolean> = {
  'Positive matches': ({ status, conditions }) => status === 'applied' && conditions.length > 0,
  'Negative matches': ({ status }) => status === 'skipped',
  Exclusions: ({ status }) => status === 'excluded',
  'Unconditional configurations': ({ status, conditions }) => status === 'applied' && conditions.length === 0,
};

export function reportText({ configurations }: ReportJson): string {
  const sections = Object.entries(SECTIONS).map(([title, belongs]) => {
    const members = configurations.filter(belongs);
    const entries = [...members.filter((one) => !missingPackage(one)).map(configurationText), ...notInstalled(members)];
    return [title, '-'.repeat(title.length), ...(entries.length > 0 ? entries : ['None'])].join('\n');
  });
  return ['Conditions report', ...sections].join('\n\n');
}

/**
 * The package for want of which a built-in configuration is skipped. Most applications lack most of these. A starter
 * was installed on purpose, so its configurations keep their entries.
 */
function missingPackage(configuration: ReportedConfiguration): string | undefined {
  if (configuration.package !== 'nestjs-autoconfig') return undefined;
  const failed = configuration.conditions.find(({ matched }) => !matched);
  return /^package (\S+) is not an installed dependency$/.exec(failed?.reason ?? '')?.[1];
}

function notInstalled(configurations: readonly ReportedConfiguration[]): string[] {
  const packages = [...new Set(configurations.flatMap((one) => missingPackage(one) ?? []))].sort();
  if (packages.length === 0) return [];
  return [`Built-in configurations skipped because their packages are not installed: ${packages.join(', ')}`];
}

export function configurationText(configuration: ReportedConfiguration): string {
  const { name, status, conditions, providers } = configuration;
  return [
    `${name} ${status} (${configuration.package})`,
    ...conditions.map(({ matched, reason }) => `  ${matched ? '✓' : '✗'} ${reason}`),
    ...(status === 'applied' ? providers : []).map(({ token, status, reason }) => `  · ${token} ${status}: ${reason}`),
  ].join('\n');
}
