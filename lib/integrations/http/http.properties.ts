import { ConfigurationProperties, Property } from '../../index.js';

export class HttpClientSettings {
  /** Put before each relative URL. */
  @Property({ type: String }) baseUrl?: string;
  /** How long a request may wait for its response. Default: no limit. */
  @Property({ type: 'duration' }) timeout?: number;
  /** How many redirects are followed. Default: that of axios. */
  @Property({ type: Number }) maxRedirects?: number;
  /** Sent with every request. */
  @Property({ mapOf: String, secret: true }) headers: Record<string, string> = {};
}

export class NamedHttpClientSettings extends HttpClientSettings {
  /** What its health indicator gets, from base-url. With none it has no indicator, since no path works for every service. */
  @Property({ type: String }) healthPath?: string;
}

@ConfigurationProperties('nest.http')
export class HttpClientProperties extends HttpClientSettings {
  /** Whether any HttpService is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** More clients, by the name that getHttpServiceToken() takes. */
  @Property({ mapOf: NamedHttpClientSettings }) named: Record<string, NamedHttpClientSettings> = {};
}
