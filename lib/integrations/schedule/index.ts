export {
  SCHEDULE_CUSTOMIZERS,
  ScheduleAutoConfiguration,
  type ScheduleCustomizer,
} from './schedule.auto-configuration.js';
export { ScheduleProperties } from './schedule.properties.js';
