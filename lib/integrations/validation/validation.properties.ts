import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.validation')
export class ValidationProperties {
  /** Whether a global ValidationPipe is added. */
  @Property({ type: Boolean }) enabled: boolean = false;
  /** Whether fields that have no constraint are removed. */
  @Property({ type: Boolean }) whitelist: boolean = false;
  /** Whether such fields are an error instead. */
  @Property({ type: Boolean }) forbidNonWhitelisted: boolean = false;
  /** Whether handlers get instances of their classes, and converted parameters. */
  @Property({ type: Boolean }) transform: boolean = false;
}
