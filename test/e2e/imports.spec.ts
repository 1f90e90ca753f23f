import { AutoConfigModule, ConditionalOnProperty, Environment } from 'nestjs-autoconfig';
import { appModule, boot, configuration, moduleOf, start, statuses, user, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { withVariables } from '../support/process.js';

const mail = configuration('Mail', { providers: [value('MAILER')] }, ConditionalOnProperty('mail.host'));
const sms = configuration('Sms', { providers: [value('SMS')] });
const importing = (...imports) => moduleOf('Root', { imports });

describe('forRoot()', () => {
  it('returns at once, and reads nothing until an application is scanned', () => {
    expect(AutoConfigModule.forRoot({ root: '/no/such/folder' })).toMatchObject({ module: AutoConfigModule });
  });

  it('may be reached twice', async () => {
    const same = AutoConfigModule.forRoot({ discover: false, include: [sms] });
    const equal = AutoConfigModule.forRoot({ discover: false, include: [sms] });
    const app = await start(importing(same, moduleOf('A', { imports: [same] }), moduleOf('B', { imports: [equal] })));
    expect(statuses(app)).toEqual({ Sms: 'applied' });
  });

  it('names both importers of two calls that conflict', async () => {
    const other = moduleOf('Billing', { imports: [AutoConfigModule.forRoot({ discover: false, profiles: ['b'] })] });
    const error = await failureOf(boot({ profiles: ['a'] }, { imports: [other] }));
    expect(error.message).toContain('imported by AppModule and by Billing with different options: profiles');
  });

  it('rejects a misspelt option, a wrong one and a missing call', async () => {
    expect((await failureOf(boot({ profile: ['a'] } as any))).fix).toBe('use profiles');
    expect((await failureOf(boot({ exclude: 'Mail' } as any))).message).toContain('cannot use its exclude option');
    expect((await failureOf(start(importing(AutoConfigModule)))).fix).toBe('import AutoConfigModule.forRoot()');
  });

  it('gives each application its own decision, even two at once', async () => {
    const root = appModule({ include: [mail, sms] });
    const [plain, replaced] = await Promise.all([
      start(root),
      start(moduleOf('Outer', { imports: [root], providers: [value('SMS', 'own')] })),
    ]);
    const later = await withVariables({ MAIL_HOST: 'h' }, () => start(root));
    expect([plain, replaced, later].map((app) => [app.get('SMS'), statuses(app).Mail])).toEqual([
      ['SMS', 'skipped'],
      ['own', 'skipped'],
      ['SMS', 'applied'],
    ]);
  });

  it('leaves an application that does not import it untouched', async () => {
    await boot({ include: [sms] });
    const app = await start(importing());
    expect(() => app.get(Environment)).toThrow();
    expect(() => app.get('SMS')).toThrow();
  });
});

describe('enabling a configuration by hand', () => {
  it('works without forRoot(), from any module, and conditions still apply', async () => {
    const app = await start(
      importing(
        moduleOf('A', { imports: [sms, AutoConfigModule.forFeature(mail)] }),
        moduleOf('B', { providers: [user('B', 'SMS')] }),
      ),
    );
    expect(statuses(app)).toEqual({ Mail: 'skipped', Sms: 'applied' });
    expect(app.get('B')).toBe('SMS');
  });

  it('takes properties, which outrank variables but not those of forRoot()', async () => {
    const imports = [AutoConfigModule.forFeature(mail, { mail: { host: 'feature', port: 1 } })];
    const app = await withVariables({ MAIL_HOST: 'variable' }, () =>
      boot({ properties: { 'mail.port': 2 } }, { imports }),
    );
    expect(['mail.host', 'mail.port'].map((key) => app.get(Environment).get(key))).toEqual(['feature', '2']);
    expect(statuses(app)).toEqual({ Mail: 'applied' });
  });

  it('applies once what is also a candidate, and may be re-exported', async () => {
    const app = await boot(
      { include: [sms] },
      { imports: [moduleOf('A', { imports: [sms], exports: [sms] }), AutoConfigModule.forFeature(sms)] },
    );
    expect(app.get('SMS', { each: true })).toEqual(['SMS']);
  });

  it("still lets the user's provider win", async () => {
    const app = await start(moduleOf('Root', { imports: [sms], providers: [value('SMS', 'own')] }));
    expect(app.get('SMS')).toBe('own');
  });

  it('rejects two calls that disagree on a property', async () => {
    const calls = ['a', 'b'].map((host) => AutoConfigModule.forFeature(mail, { 'mail.host': host }));
    expect((await failureOf(start(importing(...calls)))).message).toContain('give mail.host different values');
  });
});
