import { Test } from '@nestjs/testing';
import { Environment } from 'nestjs-autoconfig';
import { overrideAutoConfig } from 'nestjs-autoconfig/testing';
import { appModule, closeLater, configuration, moduleOf, statuses, user, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { project, starter } from '../support/packages.js';

const root = project(['mail', 'sms'], {
  ...starter('mail', 'Mail'),
  ...starter('sms', 'Sms'),
  'application-demo.yml': 'shop.mode: demo',
});
const AppModule = appModule({ root, properties: { 'shop.name': 'real' }, profiles: ['live'] });
const compile = async (...imports) => closeLater(await Test.createTestingModule({ imports }).compile());

describe('overrideAutoConfig', () => {
  it('changes the properties and profiles of that one application', async () => {
    const override = overrideAutoConfig({ properties: { shop: { name: 'test' } }, profiles: ['demo'] });
    const apps = await Promise.all([compile(AppModule, override), compile(override, AppModule), compile(AppModule)]);
    const seen = apps.map((app) => ['shop.name', 'shop.mode'].map((key) => app.get(Environment).get(key)));
    expect(seen).toEqual([
      ['test', 'demo'],
      ['test', 'demo'],
      ['real', undefined],
    ]);
  });

  it.each([
    [{ exclude: ['Mail'] }, { Mail: 'excluded', Sms: 'applied' }],
    [{ only: ['Mail'] }, { Mail: 'applied', Sms: 'excluded' }],
    [{ only: ['sms', configuration('Own')] }, { Mail: 'excluded', Own: 'applied', Sms: 'applied' }],
    [{ only: [] }, { Mail: 'excluded', Sms: 'excluded' }],
  ])('%j', async (options, expected) =>
    expect(statuses(await compile(AppModule, overrideAutoConfig(options)))).toEqual(expected),
  );

  it("leaves the application's providers application-level", async () => {
    const clock = configuration('Clock', { providers: [value('ZONE'), user('CLOCK', 'ZONE')] });
    const metadata = { providers: [value('ZONE', 'own')] };
    for (const module of [
      appModule({ include: [clock] }, metadata),
      moduleOf('ByHand', { ...metadata, imports: [clock] }),
    ]) {
      expect((await compile(module, overrideAutoConfig())).get('CLOCK')).toBe('own');
    }
  });

  it('rejects a misspelt option', async () => {
    expect((await failureOf(compile(AppModule, overrideAutoConfig({ profile: [] } as any)))).fix).toBe('use profiles');
  });
});
