import type { Command } from '../command.js';
import { APPLICATION_FLAGS, planApplication } from '../planning/plan-application.js';

export const check: Command = {
  summary: 'Binds and validates the properties of everything that would apply.',
  flags: APPLICATION_FLAGS,
  takesProperties: true,
  async run(invocation): Promise<number> {
    const { plan, problems, warnings } = await planApplication(invocation);
    const applied = plan.configurations.filter(({ status }) => status === 'applied').length;
    if (invocation.value('json') !== undefined) {
      invocation.out(JSON.stringify({ version: 1, valid: problems.length === 0, problems, warnings }, null, 2));
    } else {
      warnings.forEach((warning) => invocation.error(`Warning: ${warning}`));
      if (problems.length === 0) invocation.out(`The configuration is valid. Configurations that apply: ${applied}.`);
      else
        invocation.error(
          [
            `Invalid configuration: ${problems.length} ${problems.length === 1 ? 'problem' : 'problems'}`,
            ...problems,
          ].join('\n  '),
        );
    }
    return problems.length === 0 ? 0 : 1;
  },
};
