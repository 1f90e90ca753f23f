import { HttpModule, HttpService, type HttpModuleOptions } from '@nestjs/axios';
import { AutoConfiguration, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { customized, defined, optional, type Customizer } from '../shared/customizer.js';

export const HTTP_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.http-customizers');
export type HttpCustomizer = Customizer<HttpModuleOptions>;

@ConfigurationProperties('nest.http')
export class HttpClientProperties {
  /** Whether an HttpService is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Put before each relative URL. */
  @Property({ type: String }) baseUrl?: string;
  /** How long a request may wait for its response. Default: no limit. */
  @Property({ type: 'duration' }) timeout?: number;
  /** How many redirects are followed. Default: that of axios. */
  @Property({ type: Number }) maxRedirects?: number;
  /** Sent with every request. */
  @Property({ mapOf: String, secret: true }) headers: Record<string, string> = {};
}

function useFactory(
  { baseUrl, timeout, maxRedirects, headers }: HttpClientProperties,
  customizers?: HttpCustomizer[],
): Promise<HttpModuleOptions> {
  return customized<HttpModuleOptions>(
    defined({ baseURL: baseUrl, timeout, maxRedirects, headers: { ...headers } }),
    customizers,
  );
}

@AutoConfiguration({
  name: 'HttpClientAutoConfiguration',
  properties: [HttpClientProperties],
  provides: [HttpService],
  imports: () => [HttpModule.registerAsync({ inject: [HttpClientProperties, optional(HTTP_CUSTOMIZERS)], useFactory })],
})
@Integration('nest.http', '@nestjs/axios', 'HTTP_MODULE_ID', [HttpService])
export class HttpClientAutoConfiguration {}
