import { withoutUnset, type Customizer, type Middleware } from '../../starter/index.js';
import { type ServerSetting } from './server-setting.js';
import { pluginMetadata, type WebServer } from './web-server.js';

/** The options of @fastify/cookie. cookie-parser gets the secret, and the rest as its options. */
interface Options {
  secret?: string | string[];
  [option: string]: unknown;
}

export const COOKIES_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.cookies-customizers');
export type CookiesCustomizer = Customizer<Options>;

const PLUGIN = '@fastify/cookie';

export const cookies: ServerSetting<Options> = {
  keys: ['nest.server.cookies'],
  customizers: COOKIES_CUSTOMIZERS,
  order: -600,
  packages: { express: 'cookie-parser', fastify: PLUGIN },
  options: ({ cookies: { secret } }) => withoutUnset({ secret }),
  apply(server, options) {
    const { secret, ...rest } = options;
    // Nest 12 signs the cookies of setCookie() and reads @SignedCookies() with this option.
    if (secret) server.context.options.cookies ??= { secret };
    if (server.isFastify) return parseOnFastify(server, options);
    const cookieParser = server.load<(secret: Options['secret'], options: object) => Middleware>('cookie-parser');
    server.holdPlace(() => server.app.use(cookieParser(secret, rest)));
    server.giveWayToMiddleware('cookieParser', 'cookieParser()');
  },
};

function parseOnFastify(server: WebServer, options: Options): void {
  const plugin = server.load(PLUGIN);
  const fastify = server.adapter.getInstance() as { register(plugin: unknown, options: Options): unknown };
  let isRegistered = false;
  const register = (): void => {
    if (!isRegistered) fastify.register(plugin, options);
    isRegistered = true;
  };
  server.giveWayToPlugin(PLUGIN);
  // A plug-in such as @fastify/session refuses to load before this one.
  server.watch(server.adapter, 'register', (other) => {
    const { name, dependencies } = pluginMetadata(other);
    if (name === PLUGIN) isRegistered = true;
    if (dependencies?.includes(PLUGIN)) register();
  });
  server.beforeInit(async () => {
    const instance = server.adapter.getInstance() as {
      after(): PromiseLike<unknown>;
      hasPlugin(name: string): boolean;
    };
    await instance.after();
    if (!isRegistered && instance.hasPlugin(PLUGIN))
      server.replacedBy(`the application's own registration of ${PLUGIN}`);
    else register();
  });
}
