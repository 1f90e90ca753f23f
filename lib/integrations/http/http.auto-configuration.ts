import { HttpModule, HttpService, type HttpModuleOptions } from '@nestjs/axios';
import { AutoConfiguration } from '../../index.js';
import {
  applyCustomizers,
  ConditionalOnIntegration,
  optional,
  withoutUnset,
  type Customizer,
} from '../../starter/index.js';
import { ForwardRequestIdModule } from './forward-request-id.module.js';
import { HttpClientProperties } from './http.properties.js';

export const HTTP_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.http-customizers');
export type HttpCustomizer = Customizer<HttpModuleOptions>;

function useFactory(
  { baseUrl, timeout, maxRedirects, headers }: HttpClientProperties,
  customizers?: HttpCustomizer[],
): Promise<HttpModuleOptions> {
  return applyCustomizers<HttpModuleOptions>(
    withoutUnset({ baseURL: baseUrl, timeout, maxRedirects, headers: { ...headers } }),
    customizers,
  );
}

@AutoConfiguration({
  name: 'HttpClientAutoConfiguration',
  properties: [HttpClientProperties],
  provides: [HttpService],
  imports: ({ environment }) => [
    HttpModule.registerAsync({ inject: [HttpClientProperties, optional(HTTP_CUSTOMIZERS)], useFactory }),
    ...(environment.has('nest.server.request-context') ? [ForwardRequestIdModule] : []),
  ],
})
@ConditionalOnIntegration({
  prefix: 'nest.http',
  package: '@nestjs/axios',
  // Only HttpModule.register() and registerAsync() provide this token of @nestjs/axios.
  backsOffIfProvided: 'HTTP_MODULE_ID',
  services: [HttpService],
})
export class HttpClientAutoConfiguration {}
