import { ConfigurationProperties, Property } from 'nestjs-autoconfig';
import { cases } from '../support/conformance.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';

const TYPES = { string: String, number: Number, boolean: Boolean };

function typeOf(shape) {
  if (Array.isArray(shape)) return [typeOf(shape[0])];
  if (typeof shape === 'string') return shape.endsWith('[]') ? [TYPES[shape.slice(0, -2)]] : (TYPES[shape] ?? shape);
  class Section {}
  for (const [field, inner] of Object.entries(shape)) {
    Property(inner === 'map' ? { mapOf: String } : { type: typeOf(inner) })(Section.prototype, field);
  }
  return Section;
}

async function bind(prefix, shape, options) {
  const type = typeOf(shape);
  ConfigurationProperties(prefix)(type);
  return (await environmentOf(options)).bind<any>(type);
}

async function expectBound(binding, expected) {
  if (expected === 'error') expect((await failureOf(binding)).code).toBe('AUTOCONFIG_INVALID_PROPERTIES');
  else expect(await binding).toEqual(expected);
}

describe('conformance', () => {
  it.each(cases('binding'))('binding: $id', async ({ sources, prefix, shape, expected }) => {
    const [high, low] = sources.filter(({ kind }) => kind === 'map').map(({ values }) => values);
    const env = sources.find(({ kind }) => kind === 'env')?.values ?? {};
    await expectBound(
      bind(prefix, shape, low ? { properties: high, defaults: low } : { env, defaults: high }),
      expected,
    );
  });

  describe.each([
    ['booleans', 'boolean'],
    ['durations', 'duration'],
    ['data-sizes', 'data-size'],
  ])('%s', (file, type) => {
    it.each(cases(file))('$id', async ({ text, expected }) => {
      const binding = bind('shop', { value: type }, { properties: { 'shop.value': text } });
      await expectBound(binding, expected === 'error' ? expected : { value: expected });
    });
  });
});
