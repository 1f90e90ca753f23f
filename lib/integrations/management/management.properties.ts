import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.management')
export class ManagementProperties {
  /** Whether any endpoint is served. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Where the endpoints are. The application's global prefix is not put before it. */
  @Property({ type: String }) basePath: string = '/actuator';
  /** The endpoints to serve beside health, or * for all. */
  @Property({ type: [String] }) endpoints: string[] = [];
  /** The bearer token of conditions, configprops, env and providers. Required for them in production. */
  @Property({ type: String, secret: true }) token?: string;
  /** Whether env and configprops show values. Secrets and credentials in URLs stay masked. */
  @Property({ type: Boolean }) showValues: boolean = false;
  /** What the info endpoint shows beside the application's name and version. */
  @Property({ mapOf: String }) info: Record<string, string> = {};

  lists(id: string): boolean {
    return this.endpoints.includes(id) || this.endpoints.includes('*');
  }
}
