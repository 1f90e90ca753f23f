import { JwtModule, JwtService } from '@nestjs/jwt';
import { boot, configuration, moduleOf, reported, user, value } from '../support/application.js';

const jwt = (secret, global = false) => JwtModule.register({ secret, global });
const signer = (name, imports, options = {}) =>
  configuration(name, { imports, providers: [user(name, JwtService)], ...options });

function secretOf(service: JwtService) {
  const token = service.sign({});
  return ['a', 'b', 'own'].find((secret) => {
    try {
      return new JwtService({ secret }).verify(token);
    } catch {
      return false;
    }
  });
}
const secrets = (app, ...tokens) => tokens.map((token) => secretOf(app.get(token)));

describe('a module that a starter configures for itself', () => {
  const reExporting = (inner) => moduleOf('Tokens', { imports: [inner], exports: [JwtModule] });

  it.each([
    ['imports it', () => signer('B', [jwt('b')])],
    ['imports it in a function', () => signer('B', () => [jwt('b')])],
    [
      'registers it asynchronously',
      () => signer('B', [JwtModule.registerAsync({ useFactory: () => ({ secret: 'b' }) })]),
    ],
    ['gets it through a re-export', () => signer('B', [reExporting(jwt('b'))])],
    ['makes it global', () => signer('B', [jwt('b', true)])],
    ['does not export it', () => signer('B', [jwt('b')], { exports: ['B'] })],
    [
      'uses it in another of its modules',
      () => configuration('B', { imports: [jwt('b'), moduleOf('Inner', { providers: [user('B', JwtService)] })] }),
    ],
  ])('stays with a later starter that %s', async (_, later) => {
    const app = await boot({ include: [signer('A', [jwt('a')]), later()] }, { providers: [user('OWN', JwtService)] });
    expect(secrets(app, 'A', 'B', 'OWN', JwtService)).toEqual(['a', 'b', 'a', 'a']);
  });

  it.each([
    ['a global module', () => signer('A', [jwt('a', true)])],
    ['a provider', () => configuration('A', { providers: [value(JwtService, new JwtService({ secret: 'a' }))] })],
  ])('is not replaced by %s of an earlier starter', async (_, earlier) => {
    const app = await boot({ include: [earlier(), signer('B', [jwt('b')])] });
    expect(secrets(app, 'B', JwtService)).toEqual(['b', 'a']);
    expect(reported(app, 'B').providers).toContainEqual({
      token: 'JwtService',
      status: 'applied',
      reason: 'B keeps the JwtModule that it configures; the rest of the application gets the earlier default of A',
    });
  });

  const applications: [string, () => object][] = [
    ['its own registration', () => ({ imports: [jwt('own')] })],
    ['a global registration', () => ({ imports: [jwt('own', true)] })],
    ['a provider', () => ({ providers: [value(JwtService, new JwtService({ secret: 'own' }))] })],
  ];

  it.each(applications)('is replaced by %s in the application only if it is exported', async (_, metadata) => {
    const include = [signer('A', [jwt('a')], { exports: ['A'] }), signer('B', [jwt('b')])];
    const app = await boot({ include }, metadata());
    expect(secrets(app, 'A', 'B', JwtService)).toEqual(['a', 'own', 'own']);
    const { status, reason } = reported(app, 'B').providers.find(({ token }) => token === 'JwtService');
    expect(status).toBe('replaced');
    expect(reason).toMatch(/options that B gives it have no effect|JwtModule that B configures/);
  });

  it.each(applications)(
    'stays private beside %s though another starter exports the same module',
    async (_, metadata) => {
      const shared = jwt('a');
      const app = await boot(
        { include: [signer('A', [shared], { exports: ['A'] }), signer('B', [shared])] },
        metadata(),
      );
      expect(secrets(app, 'A', 'B')).toEqual(['a', 'own']);
    },
  );
});
