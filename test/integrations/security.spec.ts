import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { createServer, request } from 'node:http';
import { jest } from '@jest/globals';
import { Controller, Get, Injectable, Req } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { JwtService } from '@nestjs/jwt';
import { MessagePattern } from '@nestjs/microservices';
import { Test } from '@nestjs/testing';
import { SubscribeMessage } from '@nestjs/websockets';
import { generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { contribute } from 'nestjs-autoconfig';
import { BearerTokenGuard, CurrentUser, Public, Roles } from 'nestjs-autoconfig/integrations/security';
import { SECURITY_CUSTOMIZERS, TokenVerifier } from 'nestjs-autoconfig/integrations/security';
import { OAuth2Issuer, OAuth2Service } from 'oauth2-mock-server';
import supertest from 'supertest';
import { appModule, closeLater, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { ADAPTERS, bootWith, serveWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';
import { realProject } from '../support/packages.js';

@Controller()
class Routes {
  @Get('me') me(@CurrentUser() user, @CurrentUser('sub') sub, @Req() request) {
    return { sub, isOnRequest: request.user === user };
  }
  @Public() @Get('open') open(@CurrentUser('sub') sub) {
    return { sub };
  }
  @Roles('admin', 'support') @Get('admin') admin() {}
  @Get(['status', 'status/detail', 'statuses', 'files/:name', 'filesystem', 'users/:id/avatar', 'users/:id']) other() {}
}

@Public()
@Controller('shop')
class Shop {
  @Get() list() {}
  @Roles('admin') @Get('stock') stock() {}
}

const logs = captureLogs();
const controllers = [Routes, Shop];
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const now = () => Math.floor(Date.now() / 1000);

let issuer: OAuth2Issuer;
let isIssuerDown: boolean;
let fetches: number;
let clockAhead: number;
const server = createServer((incoming, response) => {
  if (incoming.url.endsWith('/jwks')) fetches++;
  if (isIssuerDown) incoming.socket.destroy();
  else new OAuth2Service(issuer).requestHandler(incoming, response);
});

beforeAll(() => new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve)));
afterAll(() => void [server.close(), server.closeAllConnections()]);
beforeEach(async () => {
  [issuer, isIssuerDown, fetches, clockAhead] = [await newIssuer(), false, 0, 0];
  const realNow = Date.now;
  jest.spyOn(Date, 'now').mockImplementation(() => realNow() + clockAhead);
});

async function newIssuer(algorithm = 'ES256') {
  const made = new OAuth2Issuer();
  made.url = `http://127.0.0.1:${(server.address() as any).port}`;
  await made.keys.generate(algorithm);
  return made;
}

const tokenWith = (claims = {}, from = issuer) =>
  from.buildToken({ scopesOrTransform: (_, payload) => Object.assign(payload, { sub: 'ada', aud: 'shop' }, claims) });
const settings = (more = {}) => ({
  'nest.security': { 'jwt.issuer-uri': issuer.url, 'jwt.audiences': 'shop', ...more },
});
const serve = (more = {}, metadata = {}, Adapter?) =>
  serveWith(['jose'], settings(more), { controllers, ...metadata }, Adapter);

describe.each(ADAPTERS)('with an issuer, on %s', (_, Adapter) => {
  it('needs a token, and gives the handler its claims', async () => {
    const { app, get } = await serve({}, {}, Adapter);
    expect((await get('/me', bearer(await tokenWith()))).body).toEqual({ sub: 'ada', isOnRequest: true });
    const challenges = [{}, { authorization: 'Basic YTpi' }, bearer('nonsense')].map(async (headers) => {
      const response = await supertest(await app.getUrl())
        .get('/me')
        .set(headers);
      return [response.status, response.headers['www-authenticate']];
    });
    expect([await Promise.all(challenges), logs.warn]).toEqual([
      [
        [401, 'Bearer'],
        [401, 'Bearer'],
        [401, 'Bearer error="invalid_token"'],
      ],
      [],
    ]);
  });

  it('lets anyone call a public route, which learns who has a valid token', async () => {
    const { get } = await serve({}, {}, Adapter);
    expect([
      await get('/open'),
      await get('/open', bearer('nonsense')),
      await get('/open', bearer(await tokenWith())),
    ]).toMatchObject([{ text: '{}' }, { text: '{}' }, { body: { sub: 'ada' } }]);
    expect([(await get('/shop')).status, (await get('/shop/stock')).status]).toEqual([200, 401]);
  });

  it('answers 403 for a missing role', async () => {
    const { app } = await serve({ 'public-paths': '/admin' }, {}, Adapter);
    const call = async (headers) =>
      supertest(await app.getUrl())
        .get('/admin')
        .set(headers);
    expect((await call(bearer(await tokenWith({ roles: ['support'] })))).status).toBe(200);
    expect((await call({})).status).toBe(401);
    for (const roles of [undefined, ['administrator'], 'administrator', { admin: true }]) {
      const { status, headers } = await call(bearer(await tokenWith({ roles })));
      expect([status, headers['www-authenticate']]).toEqual([403, 'Bearer error="insufficient_scope"']);
    }
  });

  it('opens public paths, and none that only resembles one', async () => {
    const { app } = await serve({ 'public-paths': ['/status', '/files/**', 'users/*/avatar'] }, {}, Adapter);
    const { port } = new URL(await app.getUrl());
    // Unlike fetch(), this sends the path as it is written.
    const status = (path) =>
      new Promise((resolve) =>
        request({ host: '127.0.0.1', port, path, agent: false }, (one) => resolve(one.resume().statusCode)).end(),
      );
    for (const path of ['/status', '/status?a=/me', '/files/a.txt', '/users/7/avatar'])
      expect([path, await status(path)]).toEqual([path, 200]);
    for (const path of [
      '/statuses',
      '/status/detail',
      '/filesystem',
      '/me?/status',
      '/users/7',
      '/users/7%2Favatar',
      '/users/7?/avatar',
      '/files/..%2Fme',
    ])
      expect([path, await status(path)]).toEqual([path, 401]);
    for (const path of ['/files/../me', '/status/../me', '/me;/status', '//status', '/me#/status'])
      expect([path, await status(path)]).not.toEqual([path, 200]);
  });
});

describe('the checks of a token', () => {
  const claims = () => ({ iss: issuer.url, aud: 'shop', sub: 'ada', exp: now() + 600 });

  it.each([
    ['alg: none', 401, () => new UnsecuredJWT(claims()).encode()],
    [
      'the public key as an HMAC secret',
      401,
      () => {
        const [key] = issuer.keys.toJSON();
        const pem = createPublicKey({ key, format: 'jwk' }).export({ type: 'spki', format: 'pem' });
        return new SignJWT(claims()).setProtectedHeader({ alg: 'HS256', kid: key.kid }).sign(Buffer.from(pem));
      },
    ],
    [
      "another key under the issuer's key id",
      401,
      async () =>
        new SignJWT(claims())
          .setProtectedHeader({ alg: 'ES256', kid: issuer.keys.toJSON()[0].kid })
          .sign((await generateKeyPair('ES256')).privateKey),
    ],
    ['a wrong issuer', 401, () => tokenWith({ iss: `${issuer.url}/other` })],
    ['a wrong audience', 401, () => tokenWith({ aud: 'billing' })],
    ['no audience', 401, () => tokenWith({ aud: undefined })],
    ['one right audience of two', 200, () => tokenWith({ aud: ['billing', 'shop'] })],
    ['no expiry', 401, () => tokenWith({ exp: undefined })],
    ['an expiry 90 s ago', 401, () => tokenWith({ exp: now() - 90 })],
    ['an expiry 30 s ago', 200, () => tokenWith({ exp: now() - 30 })],
    ['a start in 90 s', 401, () => tokenWith({ nbf: now() + 90 })],
    ['a start in 30 s', 200, () => tokenWith({ nbf: now() + 30 })],
  ])('%s gets %d', async (_, status, make) => {
    expect((await (await serve()).get('/me', bearer(await make()))).status).toBe(status);
  });

  it.each([
    [{ 'jwt.algorithms': 'RS256' }, {}, 401],
    [{ 'jwt.audiences': '*' }, { aud: 'billing', roles: ['admin'] }, 200],
    [{ 'roles-claim': 'realm_access.roles' }, { realm_access: { roles: ['admin'] } }, 200],
    [{ 'roles-claim': 'https://shop.example/roles' }, { 'https://shop.example/roles': ['admin'] }, 200],
    [{ 'roles-claim': 'scope' }, { scope: 'read admin' }, 200],
    [{ 'roles-claim': 'scope' }, { roles: ['admin'] }, 403],
  ])('follow %j', async (more, given, status) => {
    expect((await (await serve(more)).get('/admin', bearer(await tokenWith(given)))).status).toBe(status);
  });

  it('use jwk-set-uri without discovery, and a customizer', async () => {
    issuer = await newIssuer('RS256');
    const providers = [contribute(SECURITY_CUSTOMIZERS, { useValue: (options) => void (options.subject = 'ada') })];
    const { get } = await serve(
      { 'jwt.issuer-uri': 'urn:shop', 'jwt.jwk-set-uri': `${issuer.url}/jwks` },
      { providers },
    );
    const statuses = [{ iss: 'urn:shop' }, { iss: 'urn:shop', sub: 'bob' }, {}].map(
      async (given) => (await get('/me', bearer(await tokenWith(given)))).status,
    );
    expect(await Promise.all(statuses)).toEqual([200, 401, 401]);
  });
});

describe("the issuer's keys", () => {
  it('are picked up when they are rotated, and the old ones then stop working', async () => {
    const { get } = await serve();
    const old = await tokenWith();
    issuer = await newIssuer();
    expect([(await get('/me', bearer(await tokenWith()))).status, (await get('/me', bearer(old))).status]).toEqual([
      200, 401,
    ]);
  });

  it('are not fetched for each unknown key id', async () => {
    const { get } = await serve();
    for (let round = 0; round < 3; round++) {
      const calls = Array.from(
        { length: 10 },
        async () => (await get('/me', bearer(await tokenWith({}, await newIssuer())))).status,
      );
      expect(new Set(await Promise.all(calls))).toEqual(new Set([401]));
    }
    expect(fetches).toBe(2);
  });

  it('give 503 while they cannot be fetched, at the start or later, and then work again', async () => {
    isIssuerDown = true;
    const { get } = await serve();
    const token = bearer(await tokenWith());
    const statusAfter = async (seconds, isDown) => {
      [clockAhead, isIssuerDown] = [clockAhead + seconds * 1000, isDown];
      return (await get('/me', token)).status;
    };
    expect([await statusAfter(0, true), (await get('/open', token)).status, (await get('/me')).status]).toEqual([
      503, 200, 401,
    ]);
    expect([
      await statusAfter(2, false),
      await statusAfter(2, true),
      await statusAfter(301, true),
      await statusAfter(2, false),
    ]).toEqual([200, 200, 503, 200]);
  });
});

describe('a controller that extends another', () => {
  it('is public only in the routes that it inherits, and keeps the roles of its base class', async () => {
    @Controller('outlet')
    class Outlet extends Shop {
      @Get('own') own() {}
    }
    @Roles('admin')
    class Guarded {}
    @Controller('vault')
    class Vault extends Guarded {
      @Get() open() {}
    }
    const { get } = await serve({}, { controllers: [Outlet, Vault] });
    const answers = [await get('/outlet'), await get('/outlet/own'), await get('/vault', bearer(await tokenWith()))];
    expect(answers.map(({ status }) => status)).toEqual([200, 401, 403]);
  });

  it('stops the start-up if it overrides a method and loses its roles', async () => {
    @Controller()
    class Outlet extends Shop {
      @Get('stock') override stock() {}
    }
    expect((await failureOf(serve({}, { controllers: [Outlet] }))).culprit).toBe('Outlet.stock');
  });
});

describe('the start-up', () => {
  it.each([
    ['no audiences', () => ({ 'jwt.audiences': undefined }), 'nest.security.jwt.audiences'],
    ['an HMAC algorithm', () => ({ 'jwt.algorithms': 'HS256' }), 'nest.security.jwt.algorithms'],
    [
      'an issuer that calls itself otherwise',
      () => ({ 'jwt.issuer-uri': `${issuer.url}/` }),
      'nest.security.jwt.issuer-uri',
    ],
    [
      'an issuer with a password',
      () => ({ 'jwt.issuer-uri': issuer.url.replace('//', '//ada:hunter2@') }),
      'nest.security.jwt.issuer-uri',
    ],
    ['no key set at the address', () => ({ 'jwt.jwk-set-uri': `${issuer.url}/none` }), 'nest.security.jwt.jwk-set-uri'],
    ['a path with a * inside a part', () => ({ 'public-paths': '/docs*' }), 'nest.security.public-paths'],
    ['nothing that verifies tokens', () => ({ 'jwt.issuer-uri': undefined }), 'nest.security'],
  ])('stops for %s', async (_, more, culprit) => {
    const error = await failureOf(serve(more()));
    expect([error.culprit, error.message.includes('hunter2')]).toEqual([culprit, false]);
  });

  it.each([['issuer-url'], ['isuer-uri']])('stops for the misspelt key %s', async (name) => {
    expect((await failureOf(bootWith(['jose'], { [`nest.security.jwt.${name}`]: issuer.url }))).culprit).toBe(
      'nest.security',
    );
  });

  it('stops without jose', async () => {
    expect(
      (await failureOf(bootWith(['@nestjs/jwt'], { ...settings(), 'nest.jwt.secret': 'x'.repeat(40) }))).fix,
    ).toContain('npm install jose');
  });

  it('warns of handlers that are not covered', async () => {
    @Controller()
    class Orders {
      @MessagePattern('order') order() {}
    }
    @Injectable()
    class Chat {
      @SubscribeMessage('say') say() {}
    }
    @Injectable()
    class Ticker {
      @Public() @SubscribeMessage('tick') tick() {}
    }
    await serve({}, { controllers: [Orders], providers: [Chat, Ticker] });
    expect(logs.warn).toEqual([expect.stringContaining('checks no token for Chat, Orders.')]);
  });

  it('leaves routes open if it is switched off, but for those with @Roles()', async () => {
    const { get } = await serve({ enabled: false });
    expect([(await get('/status')).status, (await get('/admin')).status, fetches]).toEqual([200, 401, 0]);
    expect(logs.warn).toEqual([expect.stringContaining('nest.security is off')]);
  });
});

describe('with the tokens of nest.jwt', () => {
  const secret = 'a secret that is long enough to sign with';

  it('accepts those, and no others', async () => {
    const properties = { 'nest.security.enabled': true, 'nest.jwt': { secret, 'expires-in': '1h' } };
    const { app, get } = await serveWith(['@nestjs/jwt'], properties, { controllers });
    const tokens = [
      app.get(JwtService).sign({ sub: 'ada' }),
      new JwtService({ secret }).sign({ sub: 'ada' }),
      new JwtService({ secret: 'another' }).sign({ sub: 'ada' }, { expiresIn: 60 }),
      new UnsecuredJWT({ exp: now() + 60 }).encode(),
      new JwtService({ secret }).sign({ exp: now() - 90 }),
    ];
    const statuses = await Promise.all(tokens.map(async (token) => (await get('/me', bearer(token))).status));
    expect([statuses, logs.warn]).toEqual([[200, 401, 401, 401, 401], []]);
  });

  it('refuses the public key as an HMAC secret', async () => {
    const { publicKey, privateKey } = generateKeyPairSync('ec', {
      namedCurve: 'P-256',
      publicKeyEncoding: { type: 'spki', format: 'pem' },
      privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    });
    const properties = { 'nest.security.enabled': true, 'nest.jwt': { publicKey, privateKey, 'expires-in': '1h' } };
    const { app, get } = await serveWith(['@nestjs/jwt'], properties, { controllers });
    const forged = await new SignJWT({ exp: now() + 60 })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(publicKey));
    expect([
      (await get('/me', bearer(app.get(JwtService).sign({})))).status,
      (await get('/me', bearer(forged))).status,
    ]).toEqual([200, 401]);
  });
});

describe("beside the application's own", () => {
  it("runs before the application's guard", async () => {
    const seen = [];
    const guard = { canActivate: (context) => seen.push(context.switchToHttp().getRequest().user.sub) };
    const { get } = await serve({}, { providers: [value(APP_GUARD, guard)] });
    expect([(await get('/me')).status, (await get('/me', bearer(await tokenWith()))).status, seen]).toEqual([
      401,
      200,
      ['ada'],
    ]);
  });

  it.each([
    [['jose'], () => settings()],
    [['@nestjs/jwt'], () => ({ 'nest.security.enabled': true, 'nest.jwt.secret': 'x'.repeat(40) })],
    [[], () => ({ 'nest.security.enabled': true })],
  ])('uses its TokenVerifier, with %j', async (needs, properties) => {
    const providers = [
      value(TokenVerifier, { verify: async (token) => (token === 'key' ? { sub: 'bob' } : undefined) }),
    ];
    const { get } = await serveWith(needs, properties(), { controllers, providers });
    expect([(await get('/me', bearer('key'))).body.sub, (await get('/me', bearer('other'))).status, fetches]).toEqual([
      'bob',
      401,
      0,
    ]);
  });

  const asBob = {
    canActivate: (context) => !!(context.switchToHttp().getRequest().user = { sub: 'bob', roles: ['admin'] }),
  };

  it('is replaced by a BearerTokenGuard of the application', async () => {
    const { get } = await serve({}, { providers: [value(BearerTokenGuard, asBob)] });
    expect([(await get('/me')).body.sub, (await get('/admin')).status]).toEqual(['bob', 200]);
  });

  it.each([
    ['its guard', (builder) => builder.overrideProvider(BearerTokenGuard).useValue(asBob)],
    [
      'its verifier',
      (builder) => builder.overrideProvider(TokenVerifier).useValue({ verify: async () => ({ sub: 'bob' }) }),
    ],
  ])('a test can override %s', async (_, override) => {
    const imports = [appModule({ root: realProject(['jose']), properties: settings() }, { controllers })];
    const app = closeLater((await override(Test.createTestingModule({ imports })).compile()).createNestApplication());
    await app.listen(0, '127.0.0.1');
    expect(
      (
        await supertest(await app.getUrl())
          .get('/me')
          .set(bearer('any'))
      ).body.sub,
    ).toBe('bob');
  });

  it('shows the scheme in OpenAPI, and leaves the management endpoints to their own token', async () => {
    const properties = { ...settings(), 'nest.openapi.enabled': true, 'nest.management.endpoints': 'info' };
    const { get } = await serveWith(['jose', '@nestjs/swagger', '@nestjs/terminus'], properties, { controllers });
    expect((await get('/docs-json')).body).toMatchObject({
      components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
      security: [{ bearer: [] }],
      paths: { '/open': { get: { security: [{}] } } },
    });
    expect([(await get('/actuator/health/readiness')).status, (await get('/actuator/info')).status]).toEqual([
      200, 200,
    ]);
  });
});
