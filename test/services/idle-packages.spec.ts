import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { get } from './servers.js';

const PACKAGES = [
  'jose',
  'nodemailer',
  '@aws-sdk/client-s3',
  '@golevelup/nestjs-rabbitmq',
  'cassandra-driver',
  'fauxqs',
];
const SOURCE = `import { createRequire } from 'node:module';
  route('hello', () => 'hello');
  route('loaded', () => Object.keys(createRequire(import.meta.url).cache).filter((file) => /nodemailer|aws-sdk|golevelup|cassandra/.test(file)));`;
/** What the application may have set for clients of its own. */
const VARIABLES = {
  SMTP_HOST: '127.0.0.1',
  MAIL_HOST: '127.0.0.1',
  AWS_REGION: 'eu-west-1',
  AWS_EC2_METADATA_DISABLED: 'true',
  JWT_SECRET: 'secret',
};

it('an application with all these packages and none of their properties starts and answers as one without them', async () => {
  const observe = async (needs) => {
    const app = await serverProcess([program(['@nestjs/jwt', ...needs], SOURCE)], VARIABLES);
    const answers = await Promise.all(
      ['hello', 'missing', 'report', 'loaded'].map((path) => get(`${app.url}/${path}`)),
    );
    return { answers, warnings: app.output().match(/WARN.*/g), code: await app.stop() };
  };
  const without = await observe([]);
  expect(without).toMatchObject({
    answers: [
      [200, 'hello'],
      [404, {}],
      [200, {}],
      [200, []],
    ],
    warnings: null,
    code: 0,
  });
  expect(await observe(PACKAGES)).toEqual(without);
});
