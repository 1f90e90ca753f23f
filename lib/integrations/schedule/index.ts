import { ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { AutoConfiguration, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';
import { requireVersion } from '../shared/require-version.js';

type Options = NonNullable<Parameters<typeof ScheduleModule.forRoot>[0]>;

export const SCHEDULE_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.schedule-customizers');
export type ScheduleCustomizer = Customizer<Options>;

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

function optionsOf({ cronJobs, intervals, timeouts }: ScheduleProperties): Options {
  return { cronJobs, intervals, timeouts };
}

@AutoConfiguration({
  name: 'ScheduleAutoConfiguration',
  properties: [ScheduleProperties],
  provides: [SchedulerRegistry],
  imports({ environment, packages }) {
    const options = optionsOf(environment.bind(ScheduleProperties));
    if (Object.values(options).includes(false)) requireVersion(packages, '@nestjs/schedule', '>=4.1', 'nest.schedule');
    // The versions for Nest 10 have no forRootAsync.
    if (!ScheduleModule.forRootAsync) return [ScheduleModule.forRoot(options)];
    const useFactory = (customizers?: ScheduleCustomizer[]): Promise<Options> => customized(options, customizers);
    return [ScheduleModule.forRootAsync({ inject: [optional(SCHEDULE_CUSTOMIZERS)], useFactory })];
  },
})
@Integration('nest.schedule', '@nestjs/schedule', SchedulerRegistry)
export class ScheduleAutoConfiguration {}
