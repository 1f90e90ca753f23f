import type { IncomingMessage, ServerResponse } from 'node:http';
import { HeadBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { InjectQueue } from '@nestjs/bullmq';
import { Cache } from '@nestjs/cache-manager';
import { Controller, Get, Header, Module, type MiddlewareConsumer, type NestModule } from '@nestjs/common';
import { HealthCheckService, HealthIndicatorService, TerminusModule, TypeOrmHealthIndicator } from '@nestjs/terminus';
import type { Queue } from 'bullmq';
import { collectDefaultMetrics, Histogram, register } from 'prom-client';
import { S3Properties } from './s3.module.js';
import { Public } from './security.js';

@Public()
@Controller('actuator')
class OperationsController {
  constructor(
    private readonly health: HealthCheckService,
    private readonly indicators: HealthIndicatorService,
    private readonly database: TypeOrmHealthIndicator,
    private readonly cache: Cache,
    @InjectQueue('mail') private readonly queue: Queue,
    private readonly s3: S3Client,
    private readonly storage: S3Properties,
  ) {}

  @Get('health')
  check() {
    const ping = (name: string, call: () => Promise<unknown>) => () =>
      call().then(
        () => this.indicators.check(name).up(),
        () => this.indicators.check(name).down(),
      );
    return this.health.check([
      () => this.database.pingCheck('datasource'),
      ping('cache', () => this.cache.get('health')),
      ping('queue', () => this.queue.isPaused()),
      ping('s3', () => this.s3.send(new HeadBucketCommand({ Bucket: this.storage.bucket }))),
    ]);
  }

  @Get('metrics')
  @Header('content-type', register.contentType)
  metrics() {
    return register.metrics();
  }
}

@Module({ imports: [TerminusModule], controllers: [OperationsController] })
export class OperationsModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    collectDefaultMetrics();
    const durations = new Histogram({
      name: 'http_request_duration_seconds',
      help: 'How long requests take.',
      labelNames: ['method', 'route', 'status_code'],
    });
    const time = (
      request: IncomingMessage & { route?: { path: string } },
      response: ServerResponse,
      next: () => void,
    ) => {
      const end = durations.startTimer();
      response.on('finish', () =>
        end({ method: request.method, route: request.route?.path, status_code: response.statusCode }),
      );
      next();
    };
    consumer.apply(time).forRoutes('{*path}');
  }
}
