import type { LoggerOptions } from 'pino';

const MASK = '[Redacted]';
const HEADERS = ['authorization', 'proxy-authorization', 'cookie', 'set-cookie', 'x-api-key', 'x-auth-token'];
const FIELDS = [
  'password',
  'secret',
  'token',
  'apiKey',
  'accessToken',
  'refreshToken',
  'clientSecret',
  'access_token',
  'refresh_token',
  'client_secret',
];
const SECRET_PARAMETER = /pass|secret|token|key|code|sig|auth/i;

/** Credentials in headers, in fields up to three levels deep, in URLs and in queries. `paths` are pino's. */
export function redaction(paths: readonly string[]): Pick<LoggerOptions, 'redact' | 'serializers' | 'hooks'> {
  const own = [
    ...HEADERS.map((name) => `*.headers["${name}"]`),
    ...FIELDS.flatMap((name) => [name, `*.${name}`, `*.*.${name}`]),
  ];
  return {
    redact: { paths: [...own, ...paths], censor: MASK },
    serializers: {
      req: (request: { url?: string; query?: object }) => ({
        ...request,
        url: request.url?.replace(/([?&][^=&]*=)[^&]*/g, (pair, name: string) =>
          SECRET_PARAMETER.test(name) ? name + MASK : pair,
        ),
        query:
          request.query &&
          Object.fromEntries(
            Object.entries(request.query).map(([name, value]) => [name, SECRET_PARAMETER.test(name) ? MASK : value]),
          ),
      }),
    },
    hooks: { streamWrite: (line) => line.replace(/(:\/\/[^\s:/@"]*:)[^\s/"]{1,1024}@/g, `$1${MASK}@`) },
  };
}
