import type { ReportedConfiguration, ReportJson } from './conditions-report.js';

const SECTIONS: Record<string, (configuration: ReportedConfiguration) => boolean> = {
  'Positive matches': ({ status, conditions }) => status === 'applied' && conditions.length > 0,
  'Negative matches': ({ status }) => status === 'skipped',
  Exclusions: ({ status }) => status === 'excluded',
  'Unconditional configurations': ({ status, conditions }) => status === 'applied' && conditions.length === 0,
};

export function reportText({ configurations }: ReportJson): string {
  const sections = Object.entries(SECTIONS).map(([title, belongs]) => {
    const entries = configurations.filter(belongs).map(configurationText);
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
