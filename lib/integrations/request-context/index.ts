export {
  REQUEST_CONTEXT_CUSTOMIZERS,
  RequestContextAutoConfiguration,
  type RequestContextCustomizer,
} from './request-context.auto-configuration.js';
export { RequestContextProperties } from './request-context.properties.js';
