import { cases } from '../support/conformance.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';

const valuesOf = (environment, expected) =>
  Object.fromEntries(Object.keys(expected).map((key) => [key, environment.get(key) ?? null]));

describe('conformance', () => {
  it.each(cases('config-data'))('config data: $id', async ({ files, env, argv, expected }) => {
    const loading = environmentOf({ files, env, argv });
    if (expected === 'error') expect((await failureOf(loading)).code).toMatch(/^AUTOCONFIG_INVALID_/);
    else expect(valuesOf(await loading, expected)).toEqual(expected);
  });

  it.each(cases('properties-files'))('.properties: $id', async ({ text, expected }) => {
    expect(valuesOf(await environmentOf({ files: { 'application.properties': text } }), expected)).toEqual(expected);
  });

  it.each(cases('placeholders'))('placeholders: $id', async ({ properties, key, expected }) => {
    const environment = await environmentOf({ properties });
    if (expected.error)
      expect((await failureOf(() => environment.get(key))).code).toContain(expected.error.toUpperCase());
    else expect(environment.get(key)).toBe(expected);
  });

  it.each(cases('profiles'))('profiles: $id', async ({ active, expression, expected }) => {
    const environment = await environmentOf({ profiles: active });
    const matches = () => environment.matchesProfiles(expression);
    if (expected === 'error') expect((await failureOf(matches)).code).toBe('AUTOCONFIG_INVALID_PROFILE');
    else expect(matches()).toBe(expected);
  });
});
