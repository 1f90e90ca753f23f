import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.openapi')
export class OpenApiProperties {
  /** Whether the document is served. No guard protects it. */
  @Property({ type: Boolean }) enabled: boolean = false;
  /** Where the UI is. The document is there too, with -json or -yaml appended. */
  @Property({ type: String }) path: string = '/docs';
  /** Whether the UI is served. */
  @Property({ type: Boolean }) ui: boolean = true;
  /** Default: the name in package.json. */
  @Property({ type: String }) title?: string;
  /** Default: the version in package.json. */
  @Property({ type: String }) version?: string;
  /** Shown below the title. */
  @Property({ type: String }) description: string = '';
  /** Whether the document has the scheme that @ApiBearerAuth() refers to. */
  @Property({ type: Boolean }) bearerAuth: boolean = false;
}
