export {
  THROTTLE_CUSTOMIZERS,
  ThrottleAutoConfiguration,
  type ThrottleCustomizer,
} from './throttle.auto-configuration.js';
export { ThrottleProperties } from './throttle.properties.js';
