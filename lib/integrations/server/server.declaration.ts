import type { Declaration, DeclaredConfiguration } from '../declaration.js';

/** Their packages depend on the platform, so each configuration checks for its own. */
function setting(name: string, prefix: string, switchedOnBy = [prefix]): DeclaredConfiguration {
  return { name, prefix, packages: [], switchedOnBy, tokens: [] };
}

export const server: Declaration = {
  folder: 'server',
  configurations: [
    setting('GlobalPrefixAutoConfiguration', 'nest.server.global-prefix', [
      'nest.server.global-prefix',
      'nest.server.global-prefix-exclude',
    ]),
    setting('VersioningAutoConfiguration', 'nest.server.versioning'),
    setting('CorsAutoConfiguration', 'nest.server.cors'),
    setting('BodyParserAutoConfiguration', 'nest.server.body-limit', [
      'nest.server.body-limit',
      'nest.server.raw-body',
    ]),
    setting('MultipartAutoConfiguration', 'nest.server.multipart'),
    setting('TrustProxyAutoConfiguration', 'nest.server.trust-proxy'),
    setting('SecurityHeadersAutoConfiguration', 'nest.server.security-headers'),
    setting('CompressionAutoConfiguration', 'nest.server.compression'),
    setting('CookiesAutoConfiguration', 'nest.server.cookies'),
    setting('StaticFilesAutoConfiguration', 'nest.server.static'),
    setting('ViewsAutoConfiguration', 'nest.server.views'),
    setting('ProblemDetailsAutoConfiguration', 'nest.server.problem-details'),
  ],
};
