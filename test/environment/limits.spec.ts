import { ConfigurationProperties, Property } from 'nestjs-autoconfig';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { PAST_THE_LIMITS } from '../support/past-the-limits.js';

@ConfigurationProperties('shop')
class Shop {
  @Property({ type: [String] }) tags: string[];
  @Property({ mapOf: String }) labels: Record<string, string>;
  @Property({ mapOf: Shop }) branches: Record<string, Shop>;
}

it.each(Object.entries(PAST_THE_LIMITS))('refuses %s', async (_, files) => {
  const error = await failureOf(environmentOf({ files: files() }).then((environment) => environment.get('a')));
  expect(error.code).toBe('AUTOCONFIG_LIMIT_EXCEEDED');
});

it('refuses a huge list index without making room for it', async () => {
  const environment = await environmentOf({ env: { SHOP_TAGS_4000000000: 'x' } });
  expect((await failureOf(() => environment.bind(Shop))).message).toContain('shop.tags has no item 0');
});

it('binds ten thousand keys', async () => {
  const lines = Array.from({ length: 10_000 }, (_, index) => `    key-${index}: value ${index}`);
  const environment = await environmentOf({ files: { 'application.yml': `shop:\n  labels:\n${lines.join('\n')}` } });
  expect(Object.entries(environment.bind(Shop).labels).at(9999)).toEqual(['key-9999', 'value 9999']);
});

it.each(['__proto__', 'constructor', 'prototype', 'constructor.prototype'])(
  'keeps %s away from prototypes',
  async (key) => {
    const environment = await environmentOf({
      files: {
        'application.yml': `${key}: { polluted: 1 }\nshop:\n  ${key}: { polluted: 1 }\n  labels: { ${key}: kept }\n  branches: { ${key}: { tags: a } }`,
        'application.json': `{ "${key}": { "polluted": 1 } }`,
        'application.properties': `${key}.polluted=1`,
        '.env': `${key}=1`,
      },
      argv: [`--shop.${key}.polluted=1`],
      properties: JSON.parse(`{ "${key}": { "polluted": 1 } }`),
    });
    const shop = environment.bind(Shop);
    expect(Object.entries(shop.labels)).toEqual([[key, 'kept']]);
    expect([shop, shop.labels, shop.branches].map(Object.getPrototypeOf)).toEqual([
      Shop.prototype,
      Object.prototype,
      Object.prototype,
    ]);
    expect(
      [{}, shop, Shop, Object].filter((object) => 'polluted' in object || ('tags' in object && object !== shop)),
    ).toEqual([]);
  },
);
