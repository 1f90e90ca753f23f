import type { MiddlewareConsumer, NestModule } from '@nestjs/common';
import { AutoConfiguration, ConditionalOnProperty, ConditionalOnWebApplication } from 'nestjs-autoconfig';
import { RequestTrace } from './request-trace.js';
import { RequestTraceMiddleware } from './request-trace.middleware.js';
import { RequestTraceProperties } from './request-trace.properties.js';
import { TracedLogging } from './traced-logging.js';

@AutoConfiguration({
  properties: [RequestTraceProperties],
  providers: [RequestTrace, TracedLogging],
  exports: [RequestTrace],
})
@ConditionalOnWebApplication()
@ConditionalOnProperty('request-trace.enabled', { matchIfMissing: true })
export class RequestTraceAutoConfiguration implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(RequestTraceMiddleware).forRoutes('*');
  }
}
