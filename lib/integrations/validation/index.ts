export {
  VALIDATION_CUSTOMIZERS,
  ValidationAutoConfiguration,
  type ValidationCustomizer,
} from './validation.auto-configuration.js';
export { ValidationProperties } from './validation.properties.js';
