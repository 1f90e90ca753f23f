import { AnyOf, AutoConfiguration, ConditionalOnProperty, ConditionalOnWebApplication } from '../../index.js';
import { bodyParser } from './body-parser.js';
import { compression } from './compression.js';
import { cookies } from './cookies.js';
import { cors } from './cors.js';
import { globalPrefix } from './global-prefix.js';
import { multipart } from './multipart.js';
import { problemDetails } from './problem-details.js';
import { securityHeaders } from './security-headers.js';
import { configurationOf } from './server-setting.js';
import { staticFiles } from './static-files.js';
import { trustProxy } from './trust-proxy.js';
import { versioning } from './versioning.js';
import { views } from './views.js';

@AutoConfiguration(configurationOf('GlobalPrefixAutoConfiguration', globalPrefix))
@AnyOf(ConditionalOnProperty('nest.server.global-prefix'), ConditionalOnProperty('nest.server.global-prefix-exclude'))
@ConditionalOnWebApplication()
export class GlobalPrefixAutoConfiguration {}

@AutoConfiguration(configurationOf('VersioningAutoConfiguration', versioning))
@ConditionalOnProperty('nest.server.versioning')
@ConditionalOnWebApplication()
export class VersioningAutoConfiguration {}

@AutoConfiguration(configurationOf('CorsAutoConfiguration', cors))
@ConditionalOnProperty('nest.server.cors')
@ConditionalOnWebApplication()
export class CorsAutoConfiguration {}

@AutoConfiguration(configurationOf('BodyParserAutoConfiguration', bodyParser))
@AnyOf(ConditionalOnProperty('nest.server.body-limit'), ConditionalOnProperty('nest.server.raw-body'))
@ConditionalOnWebApplication()
export class BodyParserAutoConfiguration {}

@AutoConfiguration(configurationOf('MultipartAutoConfiguration', multipart))
@ConditionalOnProperty('nest.server.multipart')
@ConditionalOnWebApplication()
export class MultipartAutoConfiguration {}

@AutoConfiguration(configurationOf('TrustProxyAutoConfiguration', trustProxy))
@ConditionalOnProperty('nest.server.trust-proxy')
@ConditionalOnWebApplication()
export class TrustProxyAutoConfiguration {}

@AutoConfiguration(configurationOf('SecurityHeadersAutoConfiguration', securityHeaders))
@ConditionalOnProperty('nest.server.security-headers.enabled')
@ConditionalOnWebApplication()
export class SecurityHeadersAutoConfiguration {}

@AutoConfiguration(configurationOf('CompressionAutoConfiguration', compression))
@ConditionalOnProperty('nest.server.compression')
@ConditionalOnProperty('nest.server.compression.enabled', { matchIfMissing: true })
@ConditionalOnWebApplication()
export class CompressionAutoConfiguration {}

@AutoConfiguration(configurationOf('CookiesAutoConfiguration', cookies))
@ConditionalOnProperty('nest.server.cookies')
@ConditionalOnProperty('nest.server.cookies.enabled', { matchIfMissing: true })
@ConditionalOnWebApplication()
export class CookiesAutoConfiguration {}

@AutoConfiguration(configurationOf('StaticFilesAutoConfiguration', staticFiles))
@ConditionalOnProperty('nest.server.static')
@ConditionalOnWebApplication()
export class StaticFilesAutoConfiguration {}

@AutoConfiguration(configurationOf('ViewsAutoConfiguration', views))
@ConditionalOnProperty('nest.server.views')
@ConditionalOnWebApplication()
export class ViewsAutoConfiguration {}

@AutoConfiguration(configurationOf('ProblemDetailsAutoConfiguration', problemDetails))
@ConditionalOnProperty('nest.server.problem-details.enabled')
@ConditionalOnWebApplication()
export class ProblemDetailsAutoConfiguration {}
