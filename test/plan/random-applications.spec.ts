import { NestFactory } from '@nestjs/core';
import fc from 'fast-check';
import {
  AutoConfigModule,
  ConditionalOnMissingProvider,
  ConditionalOnProvider,
  ConditionsReport,
} from 'nestjs-autoconfig';
import { configuration, moduleOf, QUIET } from '../support/application.js';

const TOKENS = ['a', 'b', 'c', 'd', 'e', 'f'];
const tokens = (maxLength) => fc.subarray(TOKENS, { maxLength });

const candidate = fc.record({
  order: fc.integer({ min: -1, max: 1 }),
  provides: tokens(2),
  through: fc.constantFrom('providers', 'module', 'function'),
  conditions: fc.array(fc.record({ token: fc.constantFrom(...TOKENS), present: fc.boolean() }), { maxLength: 2 }),
});

/** Each token has at most one application-level owner, since between two of those Nest's own import order decides. */
const application = fc.record({
  candidates: fc.array(candidate, { minLength: 1, maxLength: 7, size: 'max' }),
  owners: fc.tuple(...TOKENS.map(() => fc.option(fc.constantFrom('root', 'exported', 'global'), { freq: 2 }))),
  hidden: tokens(2),
  wrapped: fc.boolean(),
});

async function run({ candidates, owners, hidden, wrapped }, keys: number[]) {
  const shuffled = (items) =>
    items
      .map((item, index) => [keys[index], item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const built = [];
  const provider = (owner) => (token) => ({
    provide: token,
    useFactory: () => (built.push(`${owner}:${token}`), owner),
  });
  const owned = (owner) => TOKENS.filter((_, index) => owners[index] === owner);
  const exporting = (name, some, owner = name) =>
    moduleOf(name, { providers: some.map(provider(owner)), exports: some });

  const include = candidates.map(({ order, provides, through, conditions }, index) => {
    const [name, library] = [`C${index}`, exporting(`Library${index}`, provides, `C${index}`)];
    const brings = {
      providers: { providers: provides.map(provider(name)) },
      module: { imports: [library] },
      function: { imports: () => [library], provides },
    };
    const decorators = conditions.map(({ token, present }) =>
      (present ? ConditionalOnProvider : ConditionalOnMissingProvider)(token),
    );
    return configuration(name, { order, ...brings[through] }, ...decorators);
  });
  const inject = TOKENS.map((token) => ({ token, optional: true }));
  include.push(configuration('Probe', { providers: [{ provide: 'SEEN', inject, useFactory: (...all) => all }] }));
  const imports = [
    AutoConfigModule.forRoot({ discover: false, include: shuffled(include) }),
    exporting('exported', owned('exported')),
    moduleOf('Deep', { imports: [{ module: exporting('global', owned('global')), global: true }] }),
    moduleOf('hidden', { providers: hidden.map(provider('hidden')) }),
  ];
  const root = moduleOf('AppModule', { imports: shuffled(imports), providers: owned('root').map(provider('root')) });
  try {
    const app = await NestFactory.createApplicationContext(
      wrapped ? moduleOf('Test', { imports: [root] }) : root,
      QUIET,
    );
    const report = app.get(ConditionsReport).toJSON().configurations;
    const seen = Object.fromEntries(TOKENS.map((token, index) => [token, app.get('SEEN')[index]]));
    await app.close();
    return { report, seen, built: built.sort() };
  } catch (error) {
    if (error.code !== 'AUTOCONFIG_CONDITION_LOOP') throw error;
    return { loop: error.message };
  }
}

it('decides random applications consistently, whatever the order of imports and candidates', async () => {
  const keys = fc.array(fc.nat(), { minLength: 8, maxLength: 8 });
  const counts = { loops: 0, replaced: 0, conditions: 0 };
  const property = fc.asyncProperty(application, keys, keys, async (model, first, second) => {
    const result = await run(model, first);
    expect(await run(model, second)).toEqual(result);
    if (result.loop) return void counts.loops++;

    const { report, seen, built } = result;
    const applied = report
      .filter(({ name, status }) => status === 'applied' && name !== 'Probe')
      .map(({ name }) => name);
    const ownerOf = (token, without?) =>
      model.owners[TOKENS.indexOf(token)] ??
      applied.find((name) => name !== without && model.candidates[name.slice(1)].provides.includes(token));
    for (const token of TOKENS) {
      expect(seen[token]).toBe(ownerOf(token));
      const defaults = built.filter((one) => one.startsWith('C') && one.endsWith(`:${token}`));
      expect(defaults).toEqual(seen[token]?.startsWith('C') ? [`${seen[token]}:${token}`] : []);
    }
    model.candidates.forEach(({ conditions }, index) => {
      const holds = conditions.every(({ token, present }) => (ownerOf(token, `C${index}`) !== undefined) === present);
      expect(applied.includes(`C${index}`)).toBe(holds);
      if (holds) counts.conditions += conditions.length;
    });
    counts.replaced += report
      .flatMap(({ providers }) => providers)
      .filter(({ status }) => status === 'replaced').length;
  });
  await fc.assert(property, { seed: 20261221, numRuns: 500 });
  expect(counts.loops).toBeLessThan(50);
  expect(Math.min(counts.replaced, counts.conditions)).toBeGreaterThan(100);
});
