export {
  getHttpServiceToken,
  HTTP_CUSTOMIZERS,
  NamedHttpClientsAutoConfiguration,
  HttpClientAutoConfiguration,
  type HttpCustomizer,
} from './http.auto-configuration.js';
export { HttpClientProperties } from './http.properties.js';
