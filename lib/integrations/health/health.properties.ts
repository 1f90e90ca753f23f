import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.management.health')
export class HealthProperties {
  /** Whether health is served. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Whether the answer names each indicator and its state, to anyone who asks. */
  @Property({ type: Boolean }) showDetails: boolean = false;
  /** How long an indicator may take before it counts as down. */
  @Property({ type: 'duration' }) timeout: number = 2000;
}
