import { readFileSync } from 'node:fs';
import { Test } from '@nestjs/testing';
import { contribute } from 'nestjs-autoconfig';
import { MAIL_CUSTOMIZERS, MAIL_TRANSPORTER, SentMail } from 'nestjs-autoconfig/integrations/mail';
import { appModule, closeLater, reported, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { freePort } from '../support/free-port.js';
import { bootWith, serveWith } from '../support/integration.js';
import { realProject } from '../support/packages.js';
import { LOOPBACK, smtp } from './in-process-servers.js';
import { eventually, PASSWORD } from './servers.js';

const ca = LOOPBACK['ca.pem'];
const MESSAGE = { to: 'ada@shop.test', subject: 'Hello', text: 'Your tea is here.' };

const settings = (port, more = {}) => ({
  'nest.mail': { host: '127.0.0.1', port, username: 'shop', password: PASSWORD, from: 'shop@shop.test', ...more },
});
const send = async (app) => (await app).get(MAIL_TRANSPORTER).sendMail({ ...MESSAGE });

it('sends after STARTTLS, from the default sender, on one connection that is closed with the application', async () => {
  const server = await smtp();
  const app = await bootWith(['nodemailer'], settings(server.port, { 'ssl.ca': ca }));
  await send(app);
  await send(app);
  const expected = {
    secure: true,
    from: 'shop@shop.test',
    id: server.received[0].id,
    text: expect.stringContaining('Your tea'),
  };
  expect([server.received, server.open()]).toEqual([[expected, expected], 1]);
  await app.close();
  await eventually(async () => expect(server.open()).toBe(0));
});

it('takes an smtps:// URL and a customizer', async () => {
  const { port, received } = await smtp({ secure: true });
  const providers = [
    contribute(MAIL_CUSTOMIZERS, { useValue: ({ defaults }) => void (defaults.from = 'tea@shop.test') }),
  ];
  await send(
    bootWith(
      ['nodemailer'],
      { 'nest.mail': { url: `smtps://shop:${PASSWORD}@127.0.0.1:${port}`, 'ssl.ca': ca } },
      { providers },
    ),
  );
  expect(received).toMatchObject([{ secure: true, from: 'tea@shop.test' }]);
});

it.each([
  ['has no STARTTLS', { disabledCommands: ['STARTTLS'] }, { 'ssl.ca': ca }, /TLS/],
  ['has a certificate that is not trusted', {}, {}, /nest.mail.ssl.ca/],
  ['refuses the password', {}, { 'ssl.ca': ca, password: 'guessed' }, /nest.mail.password/],
])('sends nothing to a server that %s', async (_, options, more, fix) => {
  const { port, received } = await smtp(options);
  await expect(send(bootWith(['nodemailer'], settings(port, more)))).rejects.toThrow();
  const error = await failureOf(bootWith(['nodemailer'], settings(port, { ...more, required: true })));
  expect([error.fix, received]).toEqual([expect.stringMatching(fix), []]);
  expect(error.stack).not.toMatch(/hunter2|guessed/);
});

it('starts and is ready while the server is down, and sends once it is up', async () => {
  const port = await freePort();
  const { app, get } = await serveWith(['nodemailer', '@nestjs/terminus'], settings(port, { 'ssl.ca': ca }));
  await expect(send(app)).rejects.toThrow('ECONNREFUSED');
  expect((await get('/actuator/health/readiness')).status).toBe(200);
  const { received } = await smtp({}, port);
  await send(app);
  expect(received).toHaveLength(1);
});

it('is part of the start-up and of readiness if it is required', async () => {
  const server = await smtp();
  const properties = settings(server.port, { 'ssl.ca': ca, required: true, 'connect-timeout': '2s' });
  const { app, get } = await serveWith(['nodemailer', '@nestjs/terminus'], properties);
  const readiness = async () => (await get('/actuator/health/readiness')).status;
  await send(app);
  expect(await readiness()).toBe(200);
  await server.close();
  await eventually(async () => expect(await readiness()).toBe(503));
  expect(await failureOf(bootWith(['nodemailer'], properties))).toMatchObject({
    code: 'AUTOCONFIG_CONNECTION_FAILED',
    culprit: 'nest.mail.host',
  });
  await smtp({}, server.port);
  await eventually(async () => expect(await readiness()).toBe(200));
  await send(app);
});

it('backs off to a transporter of the application', async () => {
  const app = await bootWith(['nodemailer'], settings(await freePort()), {
    providers: [value(MAIL_TRANSPORTER, 'own')],
  });
  expect([app.get(MAIL_TRANSPORTER), reported(app, 'MailAutoConfiguration').status]).toEqual(['own', 'skipped']);
});

it('as a dev service, saves each message and lets a test read it', async () => {
  const properties = { 'nest.dev-services.enabled': true, 'nest.mail.from': 'shop@shop.test' };
  const imports = [appModule({ root: realProject(['nodemailer']), properties })];
  const app = closeLater(await Test.createTestingModule({ imports }).compile());
  await send(app);
  const { messages } = app.get(SentMail);
  expect(messages).toMatchObject([{ ...MESSAGE, to: [MESSAGE.to], from: 'shop@shop.test' }]);
  expect(readFileSync(messages[0].file, 'utf8')).toMatch(/^Subject: Hello.*Your tea is here/ms);
});
