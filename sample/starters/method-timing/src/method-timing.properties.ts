import { IsIn, Min } from 'class-validator';
import { ConfigurationProperties, Property } from 'nestjs-autoconfig';

@ConfigurationProperties('method-timing')
export class MethodTimingProperties {
  /** Whether methods marked `@Timed()` are wrapped and timed. */
  enabled: boolean = true;
  /** What is logged: each call, only the slow calls, or a summary for each method at shutdown. */
  @IsIn(['each', 'slow', 'summary']) mode: 'each' | 'slow' | 'summary' = 'each';
  /** In the mode `slow`, a call that takes at least this long is logged. */
  @Min(0) @Property({ type: 'duration' }) threshold: number = 100;
}
