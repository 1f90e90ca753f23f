import fc from 'fast-check';
import { AutoConfigError, ConditionalOnExpression, ConfigurationProperties, Property } from 'nestjs-autoconfig';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { configuration, reported } from '../support/application.js';
import { environmentOf } from '../support/environment.js';
import { folder, write } from '../support/folder.js';

const check = (property, numRuns = 1000) => fc.assert(property, { seed: 20261221, numRuns });
const textOf = (...pieces: string[]) =>
  fc
    .array(
      fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: 'binary', maxLength: 2 })),
      { maxLength: 14 },
    )
    .map((all) => all.join(''));

/** The result of an action, or 'refused'. Any other exception fails the test. */
async function outcome(action) {
  try {
    return await action();
  } catch (error) {
    if (error instanceof AutoConfigError && error.code !== 'AUTOCONFIG_CONDITION_FAILED') return 'refused';
    throw error;
  }
}

describe('names', () => {
  it('find the value that was stored under them', () =>
    check(
      fc.asyncProperty(textOf('a', 'B', '.', '[', ']', '0', '-', '_', ' ', '__proto__'), async (key) => {
        expect((await environmentOf({ properties: { [key]: 'v' } })).get(key)).toBe('v');
      }),
    ));

  it('are the same in every spelling', () => {
    const parts = fc.array(fc.array(fc.stringMatching(/^[a-m]{2,5}$/), { minLength: 1, maxLength: 3 }), {
      minLength: 1,
      maxLength: 4,
    });
    return check(
      fc.asyncProperty(parts, async (name) => {
        const spell = (word, part) => name.map((words) => words.join(word)).join(part);
        const camel = spell('-', '.').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
        for (const options of [
          { env: { [spell('_', '_').toUpperCase()]: 'v' } },
          { env: { [spell('', '_')]: 'v' } },
          { argv: [`--${camel}=v`] },
        ]) {
          expect((await environmentOf(options)).get(spell('-', '.'))).toBe('v');
        }
      }),
      200,
    );
  });
});

it('placeholders give text or are refused', () => {
  const text = textOf('${', '}', '{', ':', '\\', '$', 'a', 'b', '${a}', '${b:');
  return check(
    fc.asyncProperty(text, text, async (a, b) => {
      const value = await outcome(async () => (await environmentOf({ properties: { a, b } })).get('a'));
      expect(value).toEqual(a.includes('${') ? expect.any(String) : a);
    }),
  );
});

describe('profile expressions', () => {
  it('give a verdict or are refused', async () => {
    const environment = await environmentOf({ profiles: ['a'] });
    await check(
      fc.asyncProperty(textOf('a', 'b', '!', '&', '|', '(', ')', ' '), async (text) => {
        expect([true, false, 'refused']).toContain(await outcome(() => environment.matchesProfiles(text)));
      }),
    );
    expect(await outcome(() => environment.matchesProfiles('('.repeat(1e5)))).toBe('refused');
  });

  it('agree with boolean logic', async () => {
    const environment = await environmentOf({ profiles: ['a'] });
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(['a', true], ['b', false]),
        tie('tree').map(([text, value]: any) => [`!${text}`, !value]),
        fc
          .tuple(tie('tree'), tie('tree'), fc.boolean())
          .map(([[x, p], [y, q], and]: any) => (and ? [`(${x} & ${y})`, p && q] : [`(${x}|${y})`, p || q])),
      ),
    }));
    await check(fc.property(tree, ([text, value]: any) => void expect(environment.matchesProfiles(text)).toBe(value)));
  });
});

describe('condition expressions', () => {
  const statusOf = (expression, a) =>
    outcome(() =>
      new AutoConfigRunner()
        .withProperties({ a })
        .withConfigurations(configuration('C', {}, ConditionalOnExpression(expression)))
        .run(({ report }) => reported(report, 'C').status),
    );
  const syntax = textOf(
    '${a}',
    '${b:1}',
    '1',
    'true',
    "'",
    '"',
    'x',
    '(',
    ')',
    '!',
    '&&',
    '||',
    '==',
    '>',
    '+',
    '.',
    '[',
    ',',
    '?',
    '$0',
    ' ',
  );

  it('give a verdict or are refused', () =>
    check(
      fc.asyncProperty(
        syntax,
        async (text) => void expect(['applied', 'skipped', 'refused']).toContain(await statusOf(text, '2')),
      ),
      400,
    ));

  it('never take syntax from a value', () =>
    check(
      fc.asyncProperty(
        syntax.filter((text) => !text.includes('${')),
        async (value) => {
          expect(await statusOf("${a} == 'x' || '${a}' == 'x'", value)).toBe(value === 'x' ? 'applied' : 'skipped');
        },
      ),
      150,
    ));
});

describe('quantities', () => {
  const bound = (type, value) => {
    @ConfigurationProperties('a')
    class Subject {
      @Property({ type }) value = 0;
    }
    return outcome(async () => (await environmentOf({ env: { A_VALUE: value } })).bind(Subject).value);
  };

  it.each(['duration', 'data-size', Number])('%p is a finite number or is refused', (type) =>
    check(
      fc.asyncProperty(
        textOf('1', '999999999', '.', ',', '-', '+', 'e', ' ', 'ms', 's', 'h', 'P', 'T', 'D', 'M', 'KB', '0x', '_'),
        async (text) => {
          const value = await bound(type, text);
          expect(value === 'refused' || Number.isFinite(value)).toBe(true);
        },
      ),
    ),
  );

  it('a duration is the same in short and in ISO form', () =>
    check(
      fc.asyncProperty(fc.nat(99), fc.nat(59), fc.nat(59_999), async (hours, minutes, ms) => {
        for (const text of [`${hours}h ${minutes}m ${ms}ms`, `PT${hours}H${minutes}M${ms / 1000}S`]) {
          expect(await bound('duration', text)).toBe(hours * 3_600_000 + minutes * 60_000 + ms);
        }
      }),
      300,
    ));
});

it.each(['application.yml', 'application.json', 'application.properties', '.env'])('%s loads or is refused', (file) => {
  const root = folder();
  const text = textOf(
    'a',
    ': ',
    '=',
    '\n',
    '  ',
    '\t',
    '- ',
    '"',
    "'",
    '#',
    '{',
    '}',
    '[',
    ']',
    ',',
    '&a ',
    '*a',
    '<<',
    '\\',
    'u',
    '---',
    '|',
    '?',
    '{"a":',
  );
  return check(
    fc.asyncProperty(text, async (content) => {
      const value = await outcome(async () =>
        (await environmentOf({ root: write(root, { [file]: content }) })).get('a'),
      );
      expect(['string', 'undefined']).toContain(typeof value);
    }),
  );
});
