import { performance } from 'node:perf_hooks';
import { jest } from '@jest/globals';
import { Controller, HttpCode, Injectable, Param, Post, Scope, SetMetadata, UseGuards } from '@nestjs/common';
import { MethodTimingAutoConfiguration, Timed, TimingReporter } from '@sample/method-timing-nestjs-starter';
import { AutoConfigModule } from 'nestjs-autoconfig';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { moduleOf, start } from '../support/application.js';
import { loggedLines } from './logged-lines.js';

const lines = loggedLines('MethodTiming');
const problem = new Error('sold out');
let now = 0;

beforeEach(() => void jest.spyOn(performance, 'now').mockImplementation(() => now));

@Injectable()
class Orders {
  #name = 'orders';

  @Timed() count(takes: number, fails = false) {
    now += takes;
    if (fails) throw problem;
    return this.#name;
  }

  @Timed() async find(takes: number, fails = false) {
    await Promise.resolve();
    now += takes;
    if (fails) throw problem;
    return this.#name;
  }

  @Timed() pass(value: unknown) {
    return value;
  }
}

const base = new AutoConfigRunner().withConfigurations(MethodTimingAutoConfiguration);
const runner = base.withProviders(Orders);

function application(settings: object) {
  const feature = AutoConfigModule.forFeature(MethodTimingAutoConfiguration, { 'method-timing': settings });
  return start(moduleOf('AppModule', { imports: [feature], providers: [Orders] }));
}

describe('@Timed()', () => {
  it('times a sync method, which stays sync', () =>
    runner.run(({ get }) => {
      expect(get(Orders).count(3)).toBe('orders');
      expect(() => get(Orders).count(4, true)).toThrow(problem);
      expect(lines).toEqual(['Orders.count took 3.0 ms', 'Orders.count failed after 4.0 ms']);
    }));

  it('times an async method until it settles', () =>
    runner.run(async ({ get }) => {
      expect(await get(Orders).find(5)).toBe('orders');
      await expect(get(Orders).find(6, true)).rejects.toBe(problem);
      expect(lines).toEqual(['Orders.find took 5.0 ms', 'Orders.find failed after 6.0 ms']);
    }));

  it('does not start a lazy thenable', () =>
    runner.run(({ get }) => {
      const query = { then: jest.fn() };
      expect(get(Orders).pass(query)).toBe(query);
      expect(query.then).not.toHaveBeenCalled();
    }));

  it('times an inherited method of a factory provider once, whatever its aliases', () => {
    class Returns extends Orders {}
    return base
      .withProviders({ provide: 'a', useFactory: () => new Returns() }, { provide: 'b', useExisting: 'a' })
      .run(({ get }) => {
        get<Orders>('b').count(1);
        expect(lines).toEqual(['Returns.count took 1.0 ms']);
      });
  });

  it.each([
    [{ useClass: Orders, scope: Scope.REQUEST }, 'request-scoped'],
    [{ useClass: Orders, scope: Scope.TRANSIENT }, 'transient'],
    [{ useValue: new Orders() }, 'useValue'],
  ])('warns of provider %#, which it cannot time', (provider, reason) =>
    base
      .withProviders({ provide: Orders, ...provider })
      .run(({ failure }) =>
        expect([failure, ...lines]).toEqual([undefined, expect.stringMatching(`^Orders is not timed: .*${reason}`)]),
      ),
  );

  it('refuses a static method', () =>
    expect(() => {
      class Prices {
        @Timed() static list() {}
      }
      return Prices;
    }).toThrow('@Timed() cannot time Prices.list'));

  it.each(['express', 'fastify'] as const)('times a handler on %s, and keeps its metadata', (adapter) => {
    const guard = { canActivate: (context) => Reflect.getMetadata('open', context.getHandler()) === true };
    @Controller()
    @UseGuards(guard)
    class Shop {
      @Post('buy/:id') @Timed() @HttpCode(202) @SetMetadata('open', true) buy(@Param('id') id: string) {
        return `bought ${id}`;
      }
    }
    return base
      .asWebApplication(adapter)
      .withImports(moduleOf('ShopModule', { controllers: [Shop] }))
      .run(async ({ app }) => {
        await app.listen(0, '127.0.0.1');
        const response = await fetch(`${await app.getUrl()}/buy/7`, {
          method: 'POST',
          headers: { connection: 'close' },
        });
        expect([response.status, await response.text()]).toEqual([202, 'bought 7']);
        expect(lines).toEqual(['Shop.buy took 0.0 ms']);
      });
  });
});

describe('method-timing', () => {
  it('gives each application the mode of its own forFeature()', async () => {
    const slow = await application({ mode: 'slow', threshold: '1s' });
    const summary = await application({ mode: 'summary' });
    const off = await application({ enabled: false });
    for (const app of [slow, summary, off]) for (const takes of [999, 1000]) app.get(Orders).count(takes);
    await expect(summary.get(Orders).find(2, true)).rejects.toBe(problem);
    expect(lines.splice(0)).toEqual(['Orders.count took 1000.0 ms']);
    await summary.close();
    expect(lines).toEqual([
      'Orders.count: calls 2, failed 0, mean 999.5 ms, longest 1000.0 ms',
      'Orders.find: calls 1, failed 1, mean 2.0 ms, longest 2.0 ms',
    ]);
  });

  it('wraps nothing when it is off, even beside an application where it is on', async () => {
    const { count } = Orders.prototype;
    const [on, off] = [await application({}), await application({ enabled: false })];
    expect(on.get(Orders).count).not.toBe(count);
    expect(off.get(Orders).count).toBe(count);
    expect(count.toString()).toContain('now += takes');
  });

  it('names the allowed modes', () =>
    expect(application({ mode: 'fast' })).rejects.toThrow(/method-timing.mode .*each, slow, summary/));

  it("reports to the application's reporter, whose error does not reach the caller", () => {
    const report = jest.fn<TimingReporter['report']>(() => {
      throw new Error('full');
    });
    return runner.withProviders({ provide: TimingReporter, useValue: { report } }).run(({ get }) => {
      expect(get(Orders).count(2)).toBe('orders');
      expect(report.mock.calls).toEqual([[{ method: 'Orders.count', milliseconds: 2, failed: false }]]);
      expect(lines).toEqual(['The TimingReporter threw for Orders.count: Error: full']);
    });
  });
});
