// pino has one root logger for the process, so each case is a process.
import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';

const ROUTE = `route('log', () => {
  new Logger('Shop').log({ user: { name: 'ada', password: 'hunter2' }, card: 'hunter2' }, 'Shop');
  new Logger('Shop').warn('Lost redis://ada:hunter2@cache');
});`;

it("is Nest's logger, with credentials redacted", async () => {
  const { url, logged, output } = await serverProcess([program(['nestjs-pino'], ROUTE), '--nest.logging.redact=card']);
  await fetch(`${url}/log?token=hunter2&page=2`, {
    headers: { authorization: 'Bearer hunter2', cookie: 'id=hunter2' },
  });
  await logged(/request completed/);
  const lines = output()
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(
    expect.objectContaining({ level: 40, context: 'Shop', msg: 'Lost redis://ada:[Redacted]@cache' }),
  );
  expect(lines.at(-1).req.url).toBe('/log?token=[Redacted]&page=2');
  expect(output()).not.toContain('hunter2');
});

it('takes a customizer', async () => {
  const source = `import { LOGGING_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/logging';
    metadata.providers.push(contribute(LOGGING_CUSTOMIZERS, { useValue: ({ pinoHttp }) => void (pinoHttp.name = 'corner') }));`;
  const { logged } = await serverProcess([program(['nestjs-pino'], source)]);
  expect(JSON.parse((await logged(/^\{.*successfully started.*\}$/m))[0]).name).toBe('corner');
});

it('leaves a logger that the application has chosen', async () => {
  const source = "options.logger = { log: (message) => console.log('own: ' + message), warn() {}, error() {} };";
  expect((await serverProcess([program(['nestjs-pino'], source)])).output()).toContain(
    'own: Nest application successfully started',
  );
});

it.each([
  ['Express', ''],
  ['Fastify', "adapter = new (await import('@nestjs/platform-fastify')).FastifyAdapter();"],
])("logs each request's own id on %s", async (_, adapter) => {
  const main = program(['nestjs-pino', 'nestjs-cls', '@nestjs/platform-fastify'], ROUTE + adapter);
  const { url, logged } = await serverProcess([main, '--nest.server.request-context.header=X-Trace']);
  for (const id of ['first', 'second']) {
    await fetch(`${url}/log?${id}`, { headers: { 'x-trace': id } });
    const [line] = await logged(new RegExp(`^.*/log\\?${id}.*request completed.*$`, 'm'));
    expect(JSON.parse(line).req.id).toBe(id);
  }
});
