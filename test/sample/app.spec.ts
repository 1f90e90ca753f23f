import { join } from 'node:path';
import { folder } from '../support/folder.js';
import { freePort } from '../support/free-port.js';
import { serverProcess } from '../support/server-process.js';

const MAIN = join(process.cwd(), 'sample/app/dist/main.js');
const text = async (url) => (await fetch(url)).text();

describe('the sample application', () => {
  it('greets on PORT, from any working directory, with the values of its application.yml', async () => {
    const PORT = String(await freePort());
    const { output } = await serverProcess([MAIN], { PORT }, folder());
    expect(await text(`http://127.0.0.1:${PORT}`)).toMatch(
      /^(Rise and shine|Good afternoon|Good evening|Sleep well), Nest!$/,
    );
    expect(output()).not.toContain('WARN');
  });

  it('greets otherwise with another file', async () => {
    const messages = '{ morning: Hi, afternoon: Hi, evening: Hi, night: Hi }';
    const other = folder({
      'application.yml': `nest.server.address: 127.0.0.1\ngreeter:\n  user-name: Ada\n  messages: ${messages}\n`,
    });
    const { url } = await serverProcess([MAIN, `--nest.config.location=${other}/`]);
    expect(await text(url)).toBe('Hi, Ada!');
  });

  it('shows why the greeter was skipped', async () => {
    const { url, output } = await serverProcess([MAIN, '--greeter.enabled=false', '--debug']);
    expect(output()).toMatch(
      /GreeterAutoConfiguration skipped.*\n.*\n {2}✗ greeter.enabled is false \(argument --greeter.enabled\)/,
    );
    expect((await fetch(url)).status).toBe(404);
  });

  it("gives the audit starter's service the application's logger", async () => {
    const { url } = await serverProcess([MAIN]);
    await fetch(`${url}/greeting?name=Ada`);
    expect(await (await fetch(`${url}/audit`)).json()).toMatchObject([{ actor: 'Ada', action: 'was greeted' }]);
  });

  it('puts the request id in the response and in the log', async () => {
    const { url, logged } = await serverProcess([MAIN]);
    const id = (await fetch(url)).headers.get('x-request-id');
    expect((await logged(/\[GreetingController\] \[(\w+)\] Greeting a visitor/))[1]).toBe(id);
  });

  it('stores notes in the embedded database, validates them, and serves health and OpenAPI', async () => {
    const { url } = await serverProcess([MAIN]);
    const post = async (note) =>
      (
        await fetch(`${url}/notes`, {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify(note),
        })
      ).status;
    expect([await post({ text: 'hello', id: 7 }), await post({ text: '' })]).toEqual([201, 400]);
    expect([await text(`${url}/notes`), await text(`${url}/actuator/health`)]).toEqual([
      '[{"id":1,"text":"hello"}]',
      '{"status":"ok"}',
    ]);
    expect(Object.keys(JSON.parse(await text(`${url}/docs-json`)).paths)).toContain('/notes');
  });

  it('does not start with an invalid property', async () => {
    await expect(serverProcess([MAIN], { REQUEST_TRACE_LENGTH: '2' })).rejects.toThrow(
      'request-trace.length must not be less than 8',
    );
  });
});
