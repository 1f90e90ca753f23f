import { ConfigurationProperties, Property } from '../../index.js';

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
