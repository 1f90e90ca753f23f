import { Controller, Logger, Post, Req } from '@nestjs/common';
import { AuditAutoConfiguration, AuditService } from '@sample/audit-nestjs-starter';
import { Greeter } from '@sample/greeter';
import { GreeterAutoConfiguration } from '@sample/greeter-nestjs-autoconfigure';
import { RequestTrace, RequestTraceAutoConfiguration } from '@sample/request-trace-nestjs-starter';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { moduleOf } from '../support/application.js';

describe('greeter', () => {
  it.each([
    [4, 'Good night'],
    [5, 'Moin'],
    [12, 'Good afternoon'],
    [17, 'Good evening'],
    [22, 'Good night'],
  ])('at %i says %s', (hour, message) =>
    new AutoConfigRunner()
      .withConfigurations(GreeterAutoConfiguration)
      .withProperties({ 'greeter.messages.morning': 'Moin' })
      .run(({ get }) => expect(get(Greeter).greet(undefined, new Date(2030, 0, 1, hour))).toBe(`${message}, world!`)),
  );
});

describe('audit', () => {
  it("writes to Nest's log by default", () =>
    new AutoConfigRunner().withConfigurations(AuditAutoConfiguration).run(({ get }) => {
      const lines = [];
      Logger.overrideLogger({ log: (line) => lines.push(line), warn() {}, error() {} });
      get(AuditService).record('Ada', 'signed in');
      expect(lines).toEqual(['"Ada" signed in']);
    }));
});

describe('request-trace', () => {
  @Controller()
  class Echo {
    constructor(private readonly trace: RequestTrace) {}

    @Post([':a', ':a/:b'])
    async id(@Req() request) {
      await new Promise((resolve) => setTimeout(resolve, request.body.wait));
      return this.trace.id ?? 'none';
    }
  }
  const base = new AutoConfigRunner().withConfigurations(RequestTraceAutoConfiguration);

  it('is for web applications only', () => base.run(({ has }) => expect(has(RequestTrace)).toBe(false)));

  describe.each(['express', 'fastify'] as const)('on %s', (adapter) => {
    const serving = (test) =>
      base
        .asWebApplication(adapter)
        .withImports(moduleOf('EchoModule', { controllers: [Echo] }))
        .withProperties({
          'request-trace': { header: 'X-Trace', length: 9, maxLength: 12, excludedPaths: ['/health'] },
        })
        .run(async ({ app }) => {
          await app.listen(0, '127.0.0.1');
          await test(async (path, id?, wait = 0) => {
            const headers = { 'content-type': 'application/json', connection: 'close', ...(id && { 'x-trace': id }) };
            const response = await fetch((await app.getUrl()) + path, {
              method: 'POST',
              headers,
              body: JSON.stringify({ wait }),
            });
            return [response.headers.get('x-trace'), await response.text()];
          });
        });

    it('keeps the ids of concurrent requests apart', () =>
      serving(async (post) =>
        expect(await Promise.all([post('/a', 'one', 30), post('/a', 'two')])).toEqual([
          ['one', 'one'],
          ['two', 'two'],
        ]),
      ));

    it.each([undefined, 'far-too-long-to-keep', 'odd <id>'])('makes an id in place of %j', (incoming) =>
      serving(async (post) => {
        const [header, seen] = await post('/a', incoming);
        expect(header).toMatch(/^[\da-f]{9}$/);
        expect(seen).toBe(header);
      }),
    );

    it('leaves excluded paths alone', () =>
      serving(async (post) => {
        expect([await post('/health?x=1', 'id'), await post('/health/live', 'id')]).toEqual([
          [null, 'none'],
          [null, 'none'],
        ]);
        expect(await post('/healthy', 'id')).toEqual(['id', 'id']);
      }));
  });
});
