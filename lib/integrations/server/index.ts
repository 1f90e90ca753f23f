export { BODY_PARSER_CUSTOMIZERS, type BodyParserCustomizer } from './body-parser.js';
export { COMPRESSION_CUSTOMIZERS, type CompressionCustomizer } from './compression.js';
export { COOKIES_CUSTOMIZERS, type CookiesCustomizer } from './cookies.js';
export { CORS_CUSTOMIZERS, type CorsCustomizer } from './cors.js';
export { GLOBAL_PREFIX_CUSTOMIZERS, type GlobalPrefixCustomizer } from './global-prefix.js';
export { MULTIPART_CUSTOMIZERS, type MultipartCustomizer } from './multipart.js';
export { PROBLEM_DETAILS_CUSTOMIZERS, type ProblemDetailsCustomizer } from './problem-details.js';
export { SECURITY_HEADERS_CUSTOMIZERS, type SecurityHeadersCustomizer } from './security-headers.js';
export { STATIC_FILES_CUSTOMIZERS, type StaticFilesCustomizer } from './static-files.js';
export { TRUST_PROXY_CUSTOMIZERS, type TrustProxyCustomizer } from './trust-proxy.js';
export { VERSIONING_CUSTOMIZERS, type VersioningCustomizer } from './versioning.js';
export { VIEWS_CUSTOMIZERS, type ViewsCustomizer } from './views.js';
export type { ProblemDetails } from './problem-details.filter.js';
export {
  BodyParserAutoConfiguration,
  CompressionAutoConfiguration,
  CookiesAutoConfiguration,
  CorsAutoConfiguration,
  GlobalPrefixAutoConfiguration,
  MultipartAutoConfiguration,
  ProblemDetailsAutoConfiguration,
  SecurityHeadersAutoConfiguration,
  StaticFilesAutoConfiguration,
  TrustProxyAutoConfiguration,
  VersioningAutoConfiguration,
  ViewsAutoConfiguration,
} from './server.auto-configuration.js';
export { ServerProperties } from './server.properties.js';
