import type { ReportedConfiguration, ReportJson } from './conditions-report.js';

const SECTIONS: Record<string, (configuration: ReportedConfiguration) => boolean> = {
  'Positive matches': ({ status, conditions }) => status === 'applied' && conditions.length > 0,
  'Negative matches': ({ status }) => status === 'skipped',
  Exclusions: ({ status }) => status === 'excluded',
  'Unconditional configurations': ({ status, conditions }) => status === 'applied' && conditions.length === 0,
};

/**
 * Formats the report as text. `missingPackages` has one item for each configuration, and all configurations for which
 * it names a package are summarised in one line.
 */
export function reportText({ configurations }: ReportJson, missingPackages: readonly (string | undefined)[]): string {
  const listed = configurations.filter((_, index) => missingPackages[index] === undefined);
  const packages = [...new Set(missingPackages.filter((name) => name !== undefined))].sort().join(', ');
  const sections = Object.entries(SECTIONS).map(([title, belongs]) => {
    const entries = listed.filter(belongs).map(configurationText);
    if (title === 'Negative matches' && packages !== '')
      entries.push(`Built-in configurations skipped because their packages are not installed: ${packages}`);
    return [title, '-'.repeat(title.length), ...(entries.length > 0 ? entries : ['None'])].join('\n');
  });
  return ['Conditions report', ...sections].join('\n\n');
}

export function configurationText(configuration: ReportedConfiguration): string {
  const { name, status, conditions, providers } = configuration;
  return [
    `${name} ${status} (${configuration.package})`,
    ...conditions.map(({ matched, reason }) => `  ${matched ? '✓' : '✗'} ${reason}`),
    ...(status === 'applied' ? providers : []).map(({ token, status, reason }) => `  · ${token} ${status}: ${reason}`),
  ].join('\n');
}
