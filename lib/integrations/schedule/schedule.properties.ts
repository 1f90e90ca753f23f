import { ConfigurationProperties, Property } from '../../index.js';

@ConfigurationProperties('nest.schedule')
export class ScheduleProperties {
  /** Whether the scheduler is provided. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** Whether @Cron() methods run. */
  @Property({ type: Boolean }) cronJobs: boolean = true;
  /** Whether @Interval() methods run. */
  @Property({ type: Boolean }) intervals: boolean = true;
  /** Whether @Timeout() methods run. */
  @Property({ type: Boolean }) timeouts: boolean = true;
}
