import { Catch, Controller, Get, Inject, Injectable, Param, type MiddlewareConsumer } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE, HttpAdapterHost, NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AutoConfiguration, ConditionalOnProperty } from 'nestjs-autoconfig';
import { appModule, closeLater, configuration, moduleOf, QUIET, reported, value } from '../support/application.js';

let steps: string[];
beforeEach(() => (steps = []));

@Injectable()
class Guard {
  canActivate() {
    steps.push(this.constructor.name);
    return true;
  }
}
class OwnGuard extends Guard {}

@Injectable()
class Interceptor {
  intercept(_, next) {
    steps.push('Interceptor');
    return next.handle();
  }
}

@Catch(RangeError)
class Filter {
  constructor(private readonly host: HttpAdapterHost) {}
  catch(_, context) {
    this.host.httpAdapter.reply(context.switchToHttp().getResponse(), 'caught', 418);
  }
}

@Controller('hello')
class HelloController {
  constructor(@Inject('WORD') private readonly word: string) {}

  @Get(':name')
  hello(@Param('name') name: string) {
    if (name === 'NOBODY') throw new RangeError();
    return `${this.word} ${name}`;
  }
}

@AutoConfiguration({
  imports: [{ module: moduleOf('Words', {}), providers: [value('WORD', 'hello')], exports: ['WORD'] }],
  controllers: [HelloController],
  providers: [
    Guard,
    { provide: APP_GUARD, useExisting: Guard },
    { provide: APP_INTERCEPTOR, useClass: Interceptor },
    { provide: APP_FILTER, useClass: Filter },
    { provide: APP_PIPE, useValue: { transform: (text) => text.toUpperCase() } },
  ],
})
@ConditionalOnProperty('web.enabled', { matchIfMissing: true })
class Web {
  configure(consumer: MiddlewareConsumer) {
    consumer.apply((_, __, next) => (steps.push('middleware'), next())).forRoutes(HelloController);
  }
}

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('on %s, a starter', (_, Adapter) => {
  async function serve(root) {
    const app = closeLater(await NestFactory.create(root, new Adapter(), QUIET));
    await app.listen(0, '127.0.0.1');
    const get = async (path) => {
      const response = await fetch((await app.getUrl()) + path, { headers: { connection: 'close' } });
      return `${response.status} ${await response.text()}`;
    };
    return { app, get };
  }

  it('brings controllers, middleware, enhancers and dynamic modules', async () => {
    const { get } = await serve(appModule({ include: [Web] }));
    expect(await get('/hello/ada')).toBe('200 hello ADA');
    expect(steps).toEqual(['middleware', 'Guard', 'Interceptor']);
    expect(await get('/hello/nobody')).toBe('418 caught');
  });

  it('brings none of them when it is skipped, though it is imported by hand', async () => {
    const { get } = await serve(appModule({ properties: { 'web.enabled': false } }, { imports: [Web] }));
    expect(await get('/hello/ada')).toMatch(/^404/);
    expect(steps).toEqual([]);
  });

  it("adds its guard to the user's", async () => {
    const { get } = await serve(
      appModule({ include: [Web] }, { providers: [{ provide: APP_GUARD, useClass: OwnGuard }, value('WORD', 'hi')] }),
    );
    expect(await get('/hello/ada')).toBe('200 hi ADA');
    expect(steps).toEqual(['middleware', 'OwnGuard', 'Guard', 'Interceptor']);
  });

  it('does not add an enhancer that the user or another starter has registered', async () => {
    const deep = moduleOf('Deep', { providers: [{ provide: APP_GUARD, useClass: Guard }] });
    const twin = configuration('Zed', { providers: [{ provide: APP_INTERCEPTOR, useClass: Interceptor }] });
    const { app, get } = await serve(appModule({ include: [Web, twin] }, { imports: [deep] }));
    await get('/hello/ada');
    expect(steps).toEqual(['middleware', 'Guard', 'Interceptor']);
    expect(reported(app, 'Web').providers).toContainEqual({
      token: 'APP_GUARD',
      status: 'replaced',
      reason: 'Deep already registers Guard',
    });
  });

  it("uses the user's replacement of its guard's class", async () => {
    const { get } = await serve(appModule({ include: [Web] }, { providers: [{ provide: Guard, useClass: OwnGuard }] }));
    await get('/hello/ada');
    expect(steps).toEqual(['middleware', 'OwnGuard', 'Interceptor']);
  });

  it("runs its middleware before the application's", async () => {
    const root = appModule({ include: [Web] });
    root.prototype.configure = (consumer) =>
      consumer.apply((_, __, next) => (steps.push('own'), next())).forRoutes(HelloController);
    await (await serve(root)).get('/hello/ada');
    expect(steps.slice(0, 2)).toEqual(['middleware', 'own']);
  });
});
