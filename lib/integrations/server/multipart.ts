import { invalidProperty, withoutUnset, type Customizer } from '../../starter/index.js';
import { type ServerSetting } from './server-setting.js';

/** The options of multer or of @fastify/multipart, which both take `limits`. */
interface Options {
  limits: { fileSize?: number; files?: number; [limit: string]: number | undefined };
  [option: string]: unknown;
}

export const MULTIPART_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.multipart-customizers');
export type MultipartCustomizer = Customizer<Options>;

const KEY = 'nest.server.multipart';
/** Nest's upload interceptors for Express inject this, as `MulterModule.register()` provides it. */
const MULTER_OPTIONS = 'MULTER_MODULE_OPTIONS';

export const multipart: ServerSetting<Options> = {
  keys: [KEY],
  customizers: MULTIPART_CUSTOMIZERS,
  packages: { fastify: '@fastify/multipart' },
  options({ multipart: { maxFileSize, maxFiles } }, { environment }) {
    if (maxFiles !== undefined && !(Number.isInteger(maxFiles) && maxFiles >= 0))
      throw invalidProperty(environment, `${KEY}.max-files`, 'must be a whole number', 'write 0 or more');
    return { limits: withoutUnset({ fileSize: maxFileSize, files: maxFiles }) };
  },
  providers: (optionsToken) => [{ provide: MULTER_OPTIONS, useExisting: optionsToken }],
  exports: [MULTER_OPTIONS],
  apply(server, options) {
    if (server.isFastify) return server.registerPlugin('@fastify/multipart', options);
    const own = server.planning.graph.providersOf(MULTER_OPTIONS);
    if (own.some(({ applicationWide }) => applicationWide)) server.replacedBy("the application's own MulterModule");
    else if (own.length > 0) server.warn('has no effect in the modules that import their own MulterModule');
  },
};
