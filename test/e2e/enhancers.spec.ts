import { Catch, Controller, Get, Query, Scope } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE, HttpAdapterHost, NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AutoConfiguration, Provide } from 'nestjs-autoconfig';
import {
  appModule,
  boot,
  closeLater,
  configuration,
  moduleOf,
  QUIET,
  reported,
  value,
} from '../support/application.js';
import { failureOf } from '../support/failure.js';

let steps: string[];
beforeEach(() => (steps = []));

@Controller()
class Routes {
  @Get()
  get(@Query('fail') fail?: string) {
    if (fail) throw fail === 'range' ? new RangeError() : new TypeError();
    return 'fine';
  }
}

/** Serves as a guard, an interceptor and a pipe. */
class Step {
  constructor(readonly label: string) {}
  canActivate() {
    return steps.push(`guard ${this.label}`) > 0;
  }
  intercept(_, next) {
    steps.push(`interceptor ${this.label}`);
    return next.handle();
  }
  transform(input) {
    steps.push(`pipe ${this.label}`);
    return input;
  }
}
const all = (label) => [APP_GUARD, APP_INTERCEPTOR, APP_PIPE].map((token) => value(token, new Step(label)));
const guard = (label) => value(APP_GUARD, new Step(label));
const inOrder = (...labels) =>
  ['guard', 'interceptor', 'pipe'].flatMap((kind) => labels.map((one) => `${kind} ${one}`));

class Plain {
  canActivate() {
    return steps.push('plain') > 0;
  }
}

function filterOf(text, host: HttpAdapterHost, ...types) {
  @Catch(...types)
  class Filter {
    catch(_, context) {
      host.httpAdapter.reply(context.switchToHttp().getResponse(), text, 400);
    }
  }
  return new Filter();
}
const filter = (text, scope, ...types) => ({
  provide: APP_FILTER,
  scope,
  inject: [HttpAdapterHost],
  useFactory: (host) => filterOf(text, host, ...types),
});

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('on %s', (_, Adapter) => {
  async function serve(include, providers, prepare?) {
    const root = appModule({ include }, { controllers: [Routes], providers });
    const app = closeLater(await NestFactory.create(root, new Adapter(), QUIET));
    prepare?.(app);
    await app.listen(0, '127.0.0.1');
    const get = async (query = '') =>
      (await fetch(`${await app.getUrl()}/${query}`, { headers: { connection: 'close' } })).text();
    return { app, get };
  }

  describe.each([
    ['a singleton', Scope.DEFAULT],
    ['request-scoped', Scope.REQUEST],
  ])("a starter's catch-all filter that is %s", (_, scope) => {
    const answers = async ({ get }) => [await get('?fail=range'), await get('?fail=type')];
    const catchAll = () => configuration('S', { providers: [filter('starter', scope)] });

    it.each([Scope.DEFAULT, Scope.REQUEST])("comes after the application's of scope %s", async (ownScope) => {
      expect(await answers(await serve([catchAll()], [filter('own', ownScope, RangeError)]))).toEqual([
        'own',
        'starter',
      ]);
    });

    it('does so from a module that the starter imports', async () => {
      const include = [
        configuration('S', { imports: [moduleOf('Errors', { providers: [filter('starter', scope)] })] }),
      ];
      expect(await answers(await serve(include, [filter('own', Scope.DEFAULT, RangeError)]))).toEqual([
        'own',
        'starter',
      ]);
    });

    it('comes after one from useGlobalFilters()', async () => {
      const prepare = (app) => app.useGlobalFilters(filterOf('own', app.get(HttpAdapterHost), RangeError));
      expect(await answers(await serve([catchAll()], [], prepare))).toEqual(['own', 'starter']);
    });
  });

  it("runs guards, interceptors and pipes after the application's, unless the starter asks to come first", async () => {
    const enhancerOrder = 'before-application';
    const include = [
      configuration('A', { providers: all('a') }),
      configuration('B', { providers: all('b'), enhancerOrder }),
      configuration('C', { imports: [moduleOf('Inner', { providers: all('c') })], enhancerOrder }),
    ];
    const { get } = await serve(include, all('own'), (app) => {
      const step = new Step('main');
      app.useGlobalGuards(step).useGlobalInterceptors(step).useGlobalPipes(step);
    });
    await get();
    expect(steps).toEqual(inOrder('b', 'c', 'own', 'a', 'main'));
  });

  it('runs a guard first though an earlier starter has registered its class', async () => {
    const providers = [{ provide: APP_GUARD, useClass: Plain }];
    const include = [
      configuration('A', { providers }),
      configuration('B', { providers, enhancerOrder: 'before-application' }),
    ];
    await (await serve(include, [guard('own')])).get();
    expect(steps).toEqual(['plain', 'guard own']);
  });

  it('keeps instances of one class whose settings differ, and runs equal ones once', async () => {
    @AutoConfiguration()
    class Built {
      @Provide(APP_GUARD)
      guard(): Step {
        return new Step('built');
      }
    }
    const inner = moduleOf('Inner', { providers: [guard('own'), guard('inner')] });
    const include = [configuration('A', { providers: [guard('a'), guard('own')], imports: [inner] }), Built];
    const { app, get } = await serve(include, [guard('own')]);
    await get();
    expect(steps).toEqual(['guard own', 'guard inner', 'guard a', 'guard built']);
    expect(reported(app, 'Built').providers[0].reason).toBe(
      'Step is added beside that of AppModule, whose settings may differ',
    );
  });

  it('keeps instances whose settings are in private fields', async () => {
    class Role {
      readonly #role: string;
      constructor(role: string) {
        this.#role = role;
      }
      canActivate() {
        return steps.push(this.#role) > 0;
      }
    }
    const include = [configuration('S', { providers: [value(APP_GUARD, new Role('admin'))] })];
    await (await serve(include, [value(APP_GUARD, new Role('user'))])).get();
    expect(steps).toEqual(['user', 'admin']);
  });

  it('runs a class without settings once, however it is registered', async () => {
    const include = [configuration('S', { providers: [value(APP_GUARD, new Plain())] })];
    await (await serve(include, [{ provide: APP_GUARD, useClass: Plain }])).get();
    expect(steps).toEqual(['plain']);
  });
});

it('refuses to run a request-scoped guard first, as Nest cannot', async () => {
  const providers = [{ provide: APP_GUARD, useClass: Plain, scope: Scope.REQUEST }];
  const error = await failureOf(
    boot({ include: [configuration('S', { providers, enhancerOrder: 'before-application' })] }),
  );
  expect(error.message).toMatch(/S in .* asks to run Plain before the application's enhancers.*make it a singleton/s);
});

it('refuses an unknown enhancerOrder', async () => {
  const error = await failureOf(boot({ include: [configuration('S', { enhancerOrder: 'first' as any })] }));
  expect(error.message).toMatch(/unknown enhancerOrder first.*'before-application'/s);
});
