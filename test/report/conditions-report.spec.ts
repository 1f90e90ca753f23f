import { ConditionalOnProfile, ConditionalOnProperty, ConditionsReport } from 'nestjs-autoconfig';
import { boot, configuration, value } from '../support/application.js';
import { captureLogs } from '../support/logs.js';
import { project, starter } from '../support/packages.js';
import { withArguments, withVariables } from '../support/process.js';

const logs = captureLogs();
const options = () => ({
  root: project([], { 'application.yml': 'mail:\n  url: smtp://ada:hunter2@mail\n' }),
  discover: false,
  profiles: ['live'],
  exclude: ['Fax'],
  include: [
    configuration('Mail', { providers: [value('MAILER'), value('SIGNER')] }, ConditionalOnProperty('mail.url')),
    configuration('Sms', { providers: [value('SMS')] }, ConditionalOnProfile('live'), ConditionalOnProperty('sms.url')),
    configuration('Fax'),
    configuration('Clock'),
  ],
});

it('gives every decision as text, with no value', async () => {
  const app = await boot(options(), { providers: [value('SIGNER')] });
  expect(app.get(ConditionsReport).toString()).toBe(`Conditions report

Positive matches
----------------
Mail applied (shop)
  ✓ mail.url is set (application.yml:2)
  · MAILER applied: the application does not provide it
  · SIGNER replaced: replaced by the provider in AppModule

Negative matches
----------------
Sms skipped (shop)
  ✓ the active profiles (live) match live
  ✗ sms.url is not set (set it in application.yml, or SMS_URL)

Exclusions
----------
Fax excluded (shop)
  ✗ Fax is excluded by the exclude option

Unconditional configurations
----------------------------
Clock applied (shop)`);
});

it('gives them as JSON, in precedence order', async () => {
  const { version, configurations } = JSON.parse(JSON.stringify((await boot(options())).get(ConditionsReport)));
  expect([version, ...configurations.map(({ name }) => name)]).toEqual([1, 'Clock', 'Fax', 'Mail', 'Sms']);
  expect(configurations[3]).toEqual({
    name: 'Sms',
    package: 'shop',
    status: 'skipped',
    conditions: [
      { condition: 'ConditionalOnProfile(live)', matched: true, reason: expect.any(String) },
      { condition: 'ConditionalOnProperty(sms.url)', matched: false, reason: expect.any(String) },
    ],
    providers: [{ token: 'SMS', status: 'skipped', reason: 'Sms is skipped' }],
  });
});

it('with --debug, shows the time of each phase and of loading each starter', async () => {
  await boot({ root: project(['mail'], starter('mail', 'Mail')), debug: true });
  expect(logs.log.at(-1)).toMatch(/\d ms {2}loading starters\n +[\d.]+ ms {4}mail\n +[\d.]+ ms {2}deciding/);
});

it.each([
  ['the debug option', () => boot({ debug: true }), 1],
  ['--debug', () => withArguments(['--debug'], () => boot({})), 1],
  ['nest.autoconfig.debug', () => withVariables({ NEST_AUTOCONFIG_DEBUG: 'true' }, () => boot({})), 1],
  ['the DEBUG variable', () => withVariables({ DEBUG: 'true' }, () => boot({})), 0],
])('with %s, the report is logged this often: %#', async (_, start, times) => {
  await start();
  expect(logs.log.filter((line) => line.startsWith('Conditions report'))).toHaveLength(times);
});
