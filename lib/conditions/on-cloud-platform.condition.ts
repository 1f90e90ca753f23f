import { conditionDecorator } from './condition-records.js';
import type { ConditionDecorator, Verdict } from './condition.js';
import { invalidCondition } from './invalid-condition.error.js';

/** For each platform, the sets of variables of which any one gives it away. */
const SIGNS = {
  kubernetes: [['KUBERNETES_SERVICE_HOST', 'KUBERNETES_SERVICE_PORT']],
  heroku: [['DYNO']],
  'cloud-foundry': [['VCAP_APPLICATION'], ['VCAP_SERVICES']],
  'cloud-run': [['K_SERVICE'], ['CLOUD_RUN_JOB']],
  lambda: [['AWS_LAMBDA_FUNCTION_NAME']],
  ecs: [['ECS_CONTAINER_METADATA_URI_V4'], ['ECS_CONTAINER_METADATA_URI']],
  azure: [['WEBSITE_SITE_NAME'], ['CONTAINER_APP_NAME']],
  nomad: [['NOMAD_ALLOC_ID']],
};

export type CloudPlatform = keyof typeof SIGNS;

/** Holds when the variables of the process show that it runs on the platform. */
export function ConditionalOnCloudPlatform(name: CloudPlatform): ConditionDecorator {
  const label = `ConditionalOnCloudPlatform(${name})`;
  return conditionDecorator({
    label,
    evaluate({ variables }): Verdict {
      const signs = Object.entries(SIGNS).find(([platform]) => letters(platform) === letters(name))?.[1];
      if (!signs)
        throw invalidCondition(label, 'names no known platform', `use one of ${Object.keys(SIGNS).join(', ')}`);
      const found = signs.find((sign) => sign.every((variable) => variables[variable]));
      if (found) return { matched: true, reason: `this is ${name}, going by ${found.join(' and ')}` };
      return { matched: false, reason: `this is not ${name}: no ${signs.map((s) => s.join(' and ')).join(', or ')}` };
    },
  });
}

function letters(name: string): string {
  return String(name)
    .toLowerCase()
    .replace(/[^a-z]/g, '');
}
