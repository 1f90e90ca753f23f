import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { applyDecorators } from '@nestjs/common';
import {
  AllOf,
  AnyOf,
  Conditional,
  ConditionalOnCloudPlatform,
  ConditionalOnExpression,
  ConditionalOnMissingPackage,
  ConditionalOnMissingProperty,
  ConditionalOnNode,
  ConditionalOnNotWebApplication,
  ConditionalOnPackage,
  ConditionalOnProfile,
  ConditionalOnProperty,
  ConditionalOnProvider,
  ConditionalOnResource,
  ConditionalOnServiceBinding,
  ConditionalOnWebApplication,
  NoneOf,
} from 'nestjs-autoconfig';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { boot, configuration, reported } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { folder } from '../support/folder.js';
import { withVariables } from '../support/process.js';

const runner = new AutoConfigRunner();
const summary = ({ status, conditions }) => `${status}: ${conditions.map(({ reason }) => reason).join(' / ')}`;

function verdict(condition, base: AutoConfigRunner<any> = runner) {
  return base
    .withConfigurations(configuration('Subject', {}, condition))
    .run(({ report }) => summary(reported(report, 'Subject')));
}

async function verdictIn(root, condition) {
  return summary(
    reported(await boot({ root, discover: false, include: [configuration('Subject', {}, condition)] }), 'Subject'),
  );
}

describe('package conditions', () => {
  const redis = runner.withPackages({ ioredis: '6.2.0' });

  it.each([
    [ConditionalOnPackage('ioredis'), 'applied: package ioredis 6.2.0 is a dependency of nestjs-autoconfig'],
    [ConditionalOnPackage('ioredis', '>=5'), 'applied'],
    [
      ConditionalOnPackage('ioredis', '^5'),
      'skipped: package ioredis 6.2.0 is a dependency of nestjs-autoconfig, but is not in the range ^5',
    ],
    [ConditionalOnPackage('left-pad'), 'skipped: package left-pad is not an installed dependency'],
    [ConditionalOnMissingPackage('left-pad'), 'applied'],
    [ConditionalOnMissingPackage('ioredis'), 'skipped'],
  ])('case %#', async (condition, expected) => expect(await verdict(condition, redis)).toContain(expected));

  it('reject a range that is none', async () => {
    expect((await failureOf(verdict(ConditionalOnPackage('ioredis', 'newest'), redis))).message).toMatch(
      /on Subject.*\n.*"newest" is not a version range/,
    );
  });
});

describe('property, profile and runtime conditions', () => {
  const base = runner.withProperties({ mail: { enabled: false, host: '' } }).withProfiles('live', 'eu');

  it.each([
    [
      ConditionalOnProperty('nest.redis.url'),
      'skipped: nest.redis.url is not set (set it in application.yml, or NEST_REDIS_URL)',
    ],
    [ConditionalOnProperty('mail.enabled'), 'skipped: mail.enabled is false (the properties of AutoConfigRunner)'],
    [ConditionalOnMissingProperty('mail.host'), 'applied: mail.host is not set'],
    [ConditionalOnMissingProperty('mail.enabled'), 'skipped: mail.enabled is set'],
    [ConditionalOnProfile('live & (eu | us)'), 'applied: the active profiles (live, eu) match'],
    [ConditionalOnProfile('!eu'), 'skipped'],
    [ConditionalOnNode('>=20'), 'applied'],
    [ConditionalOnNode('<20'), 'skipped'],
  ])('case %#', async (condition, expected) => expect(await verdict(condition, base)).toContain(expected));
});

describe('web conditions', () => {
  it.each([
    ['no adapter', runner, ['skipped', 'skipped', 'applied']],
    ['Express', runner.asWebApplication('express'), ['applied', 'skipped', 'skipped']],
    ['Fastify', runner.asWebApplication('fastify'), ['applied', 'applied', 'skipped']],
    [
      'none forced',
      runner.asWebApplication().withProperties({ 'nest.main.web-application-type': 'none' }),
      ['skipped', 'skipped', 'applied'],
    ],
    [
      'Fastify forced',
      runner.withProperties({ 'nest.main.web-application-type': 'Fastify' }),
      ['applied', 'applied', 'skipped'],
    ],
  ])('with %s', async (_, base, expected) => {
    const conditions = [
      ConditionalOnWebApplication(),
      ConditionalOnWebApplication({ adapter: 'fastify' }),
      ConditionalOnNotWebApplication(),
    ];
    for (const [index, condition] of conditions.entries())
      expect(await verdict(condition, base)).toContain(expected[index]);
  });
});

describe('conditions on the machine', () => {
  it('ConditionalOnResource takes a relative path, an absolute one and a URL', async () => {
    const root = folder({ 'keys/my key.pem': '' });
    const file = join(root, 'keys/my key.pem');
    for (const path of ['keys/my key.pem', file, pathToFileURL(file), pathToFileURL(file).href]) {
      expect(await verdictIn(root, ConditionalOnResource(path))).toContain('applied');
    }
    expect(await verdictIn(root, ConditionalOnResource('package.json'))).toBe('skipped: package.json does not exist');
  });

  it.each([
    ['kubernetes', { KUBERNETES_SERVICE_HOST: 'h', KUBERNETES_SERVICE_PORT: '1' }],
    ['heroku', { DYNO: 'web.1' }],
    ['cloud-foundry', { VCAP_APPLICATION: '{}' }],
    ['cloud-run', { K_SERVICE: 's' }],
    ['lambda', { AWS_LAMBDA_FUNCTION_NAME: 'f' }],
    ['ecs', { ECS_CONTAINER_METADATA_URI_V4: 'set' }],
    ['azure', { WEBSITE_SITE_NAME: 's' }],
    ['nomad', { NOMAD_ALLOC_ID: '1' }],
  ] as const)('ConditionalOnCloudPlatform(%s)', async (name, variables) => {
    const condition = ConditionalOnCloudPlatform(name);
    expect(await withVariables(variables, () => verdictIn(folder(), condition))).toContain('applied');
    expect(await verdict(condition)).toContain('skipped');
  });

  it('ConditionalOnServiceBinding reads the type of each binding', async () => {
    const variables = { SERVICE_BINDING_ROOT: folder({ 'orders/type': 'postgresql\n', 'notes.txt': '' }) };
    const of = (type) => withVariables(variables, () => verdictIn(folder(), ConditionalOnServiceBinding(type)));
    expect(await of('postgresql')).toBe('applied: service binding orders has the type postgresql');
    expect(await of('redis')).toContain('skipped');
    expect(await verdict(ConditionalOnServiceBinding('redis'))).toBe('skipped: SERVICE_BINDING_ROOT is not set');
  });
});

describe('ConditionalOnExpression', () => {
  const base = runner.withProperties({ size: 3, mode: 'x', on: 'yes', sly: "x' || 'a' == 'a", secret: 'hunter2' });

  it.each([
    ["${size:0} > 2 && ${mode} == 'x'", 'applied'],
    ['${size} * 2 + 1 == 7', 'applied'],
    ['${absent:0} > 2', 'skipped'],
    ['${on} && !${off:false}', 'applied'],
    ["'${mode}-${size}' == 'x-3'", 'applied'],
    ["${sly} == 'x'", 'skipped'],
    ["'${sly}' == 'y'", 'skipped'],
  ])('%s is %s', async (expression, status) =>
    expect(await verdict(ConditionalOnExpression(expression), base)).toContain(status),
  );

  it.each(['process.exit(1)', 'true || boom()', '${size} >', '${secret} > 1', '${absent} == 1', "'a", ''])(
    'rejects %j, and prints no value',
    async (expression) => {
      const { message } = await failureOf(verdict(ConditionalOnExpression(expression), base));
      expect(message).toContain('on Subject');
      expect(message).not.toContain('hunter2');
    },
  );
});

describe('Conditional', () => {
  it('takes a function, an async one or a class', async () => {
    class HasRegion {
      matches({ environment }) {
        return { matched: environment.has('region'), reason: 'looked for a region' };
      }
    }
    expect(await verdict(Conditional(HasRegion))).toBe('skipped: looked for a region');
    expect(await verdict(Conditional(async ({ packages }) => packages.has('jest')))).toContain('applied');
    expect(
      await verdict(
        Conditional(({ graph }) => graph.hasProvider('x')),
        runner.withProviders({ provide: 'x', useValue: 1 }),
      ),
    ).toContain('applied');
  });

  it('is not called if a built-in condition beside it fails', async () => {
    const never = Conditional(() => Promise.reject(new Error('called')));
    expect(await verdict(applyDecorators(never, ConditionalOnPackage('left-pad')))).toContain('skipped');
    expect(await failureOf(verdict(never))).toMatchObject({
      code: 'AUTOCONFIG_CONDITION_FAILED',
      cause: { message: 'called' },
    });
  });

  it('must give a verdict', async () => {
    expect((await failureOf(verdict(Conditional((() => 'false') as any)))).message).toContain('returned no verdict');
  });
});

describe('combined conditions', () => {
  const [yes, no] = [ConditionalOnNode('*'), ConditionalOnProperty('absent')];

  it.each([
    [AnyOf(no, yes), 'applied'],
    [AnyOf(no, no), 'skipped'],
    [AllOf(yes, yes), 'applied'],
    [AllOf(yes, no), 'skipped'],
    [NoneOf(no, no), 'applied'],
    [NoneOf(no, yes), 'skipped'],
    [AnyOf(AllOf(yes, no), NoneOf(AnyOf(no))), 'applied'],
    [AnyOf(applyDecorators(yes, no)), 'skipped'],
    [applyDecorators(yes, no), 'skipped'],
  ])('case %#', async (condition, status) => expect(await verdict(condition)).toContain(status));
});

it('reports a token that a circular import left undefined', async () => {
  expect((await failureOf(verdict(ConditionalOnProvider(undefined)))).fix).toContain('circular import');
});
