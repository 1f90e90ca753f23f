import {
  AutoConfiguration,
  Conditional,
  ConditionalOnMissingModule,
  ConditionalOnMissingProvider,
  ConditionalOnModule,
  ConditionalOnProperty,
  ConditionalOnProvider,
  ConditionalOnSingleProvider,
  contribute,
  Provide,
} from 'nestjs-autoconfig';
import { boot, configuration, moduleOf, reported, statuses, user, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';

const giving = (name, token, ...conditions) => configuration(name, { providers: [value(token, name)] }, ...conditions);

describe('provider conditions', () => {
  it('see what a later configuration brings', async () => {
    const app = await boot({
      include: [
        giving('A', 'a', ConditionalOnProvider('b')),
        giving('B', 'b', ConditionalOnProvider('c')),
        giving('C', 'c'),
        giving('AA', 'x', ConditionalOnMissingProvider('c')),
      ],
    });
    expect(statuses(app)).toEqual({ A: 'applied', AA: 'skipped', B: 'applied', C: 'applied' });
  });

  it('do not see what a skipped configuration would have brought', async () => {
    const app = await boot({
      include: [giving('A', 'a', ConditionalOnProperty('off')), giving('B', 'b', ConditionalOnProvider('a'))],
    });
    expect(reported(app, 'B').conditions).toEqual([
      { condition: 'ConditionalOnProvider(a)', matched: false, reason: 'nothing provides a' },
    ]);
  });

  it("count a private provider only with search: 'all'", async () => {
    const include = [
      giving('Near', 'n', ConditionalOnProvider('x')),
      giving('Far', 'f', ConditionalOnProvider('x', { search: 'all' })),
    ];
    const app = await boot({ include }, { imports: [moduleOf('Billing', { providers: [value('x')] })] });
    expect(statuses(app)).toEqual({ Far: 'applied', Near: 'skipped' });
    expect(reported(app, 'Near').conditions[0].reason).toBe('x is private to Billing');
  });

  it('decide the earlier of two that rule each other out first', async () => {
    const app = await boot({
      include: [
        giving('B', 'b', ConditionalOnMissingProvider('a')),
        giving('A', 'a', ConditionalOnMissingProvider('b')),
      ],
    });
    expect(statuses(app)).toEqual({ A: 'applied', B: 'skipped' });
  });

  it('apply neither of two that wait for each other', async () => {
    const app = await boot({
      include: [giving('A', 'a', ConditionalOnProvider('b')), giving('B', 'b', ConditionalOnProvider('a'))],
    });
    expect(statuses(app)).toEqual({ A: 'skipped', B: 'skipped' });
  });

  it('name a loop that has no consistent answer', async () => {
    const error = await failureOf(
      boot({
        include: [giving('A', 'a', ConditionalOnMissingProvider('b')), giving('B', 'b', ConditionalOnProvider('a'))],
      }),
    );
    expect(error.code).toBe('AUTOCONFIG_CONDITION_LOOP');
    expect(error.message).toMatch(/A in .*: ConditionalOnMissingProvider\(b\)\n.*B in .*: ConditionalOnProvider\(a\)/);
  });

  it('leave out what the asker itself would add', async () => {
    const app = await boot({
      include: [
        giving('A', 'a', ConditionalOnMissingProvider('a')),
        giving('B', 'a', ConditionalOnMissingProvider('a')),
      ],
    });
    expect(statuses(app)).toEqual({ A: 'applied', B: 'skipped' });
  });

  it('work on methods', async () => {
    @AutoConfiguration()
    class Stores {
      @Provide('store')
      @ConditionalOnProvider('redis')
      shared() {
        return 'shared';
      }

      @Provide('store')
      local() {
        return 'local';
      }
    }
    expect((await boot({ include: [Stores] })).get('store')).toBe('local');
    expect((await boot({ include: [Stores, giving('Z', 'redis')] })).get('store')).toBe('shared');
  });

  it.each([
    ['none', {}, 'skipped'],
    ['one', { providers: [value('x')] }, 'applied'],
    [
      'one more in a feature module',
      { providers: [value('x')], imports: [moduleOf('F', { providers: [value('x')] })] },
      'skipped',
    ],
    ['a collection of one', { providers: [contribute('x', { useValue: 1 })] }, 'applied'],
    [
      'a collection of two',
      { providers: [contribute('x', { useValue: 1 }), contribute('x', { useValue: 2 })] },
      'skipped',
    ],
  ])('ConditionalOnSingleProvider with %s', async (_, metadata, status) => {
    const app = await boot({ include: [giving('A', 'a', ConditionalOnSingleProvider('x'))] }, metadata);
    expect(statuses(app).A).toBe(status);
  });

  it('do not count a replaced default as a second provider', async () => {
    const include = [giving('A', 'a', ConditionalOnSingleProvider('x')), giving('X', 'x')];
    expect(statuses(await boot({ include }, { providers: [value('x')] })).A).toBe('applied');
  });
});

it('a condition can ask whether the application or an applied configuration injects a token', async () => {
  const wanted = (token) =>
    giving(
      token,
      token,
      Conditional(({ graph }) => graph.isInjected(token)),
    );
  const asking = (name, token, ...conditions) => configuration(name, { providers: [user(name, token)] }, ...conditions);
  const include = [...['a', 'b', 'c'].map(wanted), asking('On', 'b'), asking('Off', 'c', ConditionalOnProperty('off'))];
  expect(statuses(await boot({ include }, { providers: [user('own', 'a')] }))).toMatchObject({
    a: 'applied',
    b: 'applied',
    c: 'skipped',
  });
});

describe('module conditions', () => {
  const mail = moduleOf('MailModule', {});
  const include = [
    giving('ByClass', 'c', ConditionalOnModule(mail)),
    giving('ByName', 'n', ConditionalOnModule('MailModule')),
    giving('Without', 'w', ConditionalOnMissingModule(mail)),
  ];
  const present = { ByClass: 'applied', ByName: 'applied', Without: 'skipped' };

  it('find a module anywhere in the application', async () => {
    expect(statuses(await boot({ include }, { imports: [moduleOf('Deep', { imports: [{ module: mail }] })] }))).toEqual(
      present,
    );
    expect(statuses(await boot({ include }))).toEqual({ ByClass: 'skipped', ByName: 'skipped', Without: 'applied' });
  });

  it('find a module that an applied configuration imports', async () => {
    const app = await boot({ include: [...include, configuration('Zed', { imports: () => [mail] })] });
    expect(statuses(app)).toMatchObject(present);
  });
});

describe('an imports function', () => {
  const library = (url) => ({
    module: moduleOf('Library', {}),
    providers: [value('client', url)],
    exports: ['client'],
  });

  it('may be async, and gets the environment', async () => {
    const db = configuration('Db', { imports: async ({ environment }) => [library(environment.get('db.url'))] });
    expect((await boot({ include: [db], properties: { 'db.url': 'here' } })).get('client')).toBe('here');
  });

  it('is called once, and only after a match', async () => {
    const calls = [];
    const counted = (name, ...conditions) =>
      configuration(name, { imports: () => (calls.push(name), [library(name)]) }, ...conditions);
    await boot({
      include: [
        counted('A', ConditionalOnProperty('off')),
        counted('B'),
        counted('C', ConditionalOnMissingProvider('client')),
      ],
    });
    expect(calls).toEqual(['B']);
  });

  it.each([[['client']], [undefined]])('satisfies earlier conditions, with provides: %j', async (provides) => {
    const db = configuration('Db', { imports: () => [library('x')], provides });
    expect(statuses(await boot({ include: [db, giving('A', 'a', ConditionalOnProvider('client'))] })).A).toBe(
      'applied',
    );
  });

  it('must bring what provides lists', async () => {
    const error = await failureOf(
      boot({ include: [configuration('Db', { imports: () => [], provides: ['client'] })] }),
    );
    expect(error.message).toMatch(/Db in .* lists client in provides/);
  });

  it('is named when it throws', async () => {
    const cause = new Error('no driver');
    const error = await failureOf(boot({ include: [configuration('Db', { imports: () => Promise.reject(cause) })] }));
    expect(error).toMatchObject({ code: 'AUTOCONFIG_IMPORTS_FAILED', culprit: 'Db', cause });
  });

  it('may enable another configuration, whose conditions still apply', async () => {
    const [on, off] = [giving('On', 'on'), giving('Off', 'off', ConditionalOnProperty('off'))];
    const app = await boot({ include: [configuration('All', { imports: [on, off] })] });
    expect(statuses(app)).toEqual({ All: 'applied', Off: 'skipped', On: 'applied' });
  });
});
