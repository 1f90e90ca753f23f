import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.server.request-context')
export class RequestContextProperties {
  /** Whether each request gets an id and a ClsService context. Default: true once a header is set. */
  @Property({ type: Boolean }) enabled?: boolean;
  /** The header that carries the id, in requests, responses and outgoing calls. */
  @Property({ type: String }) header: string = 'x-request-id';
}
