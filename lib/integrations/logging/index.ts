import { Inject, Logger as NestLogger, type LoggerService, type OnApplicationShutdown } from '@nestjs/common';
import { IsIn } from 'class-validator';
import { Logger, LoggerModule, PARAMS_PROVIDER_TOKEN, type Params } from 'nestjs-pino';
import { AutoConfiguration, ConfigurationProperties, Property } from '../../index.js';
import { Integration } from '../shared/conditions.js';
import { customized, optional, type Customizer } from '../shared/customizer.js';
import { redaction } from './redaction.js';

export const LOGGING_CUSTOMIZERS = Symbol.for('nestjs-autoconfig.logging-customizers');
export type LoggingCustomizer = Customizer<Params>;

@ConfigurationProperties('nest.logging')
export class LoggingProperties {
  /** Whether Nest logs through pino. */
  @Property({ type: Boolean }) enabled: boolean = true;
  /** The lowest level that is logged. */
  @IsIn(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'])
  @Property({ type: String })
  level: 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal' | 'silent' = 'info';
  /** Whether each request is logged. */
  @Property({ type: Boolean }) requests: boolean = true;
  /** More paths to redact, in pino's syntax. */
  @Property({ type: [String] }) redact: string[] = [];
}

function useFactory(
  { level, requests, redact }: LoggingProperties,
  customizers?: LoggingCustomizer[],
): Promise<Params> {
  return customized<Params>({ pinoHttp: { level, autoLogging: requests, ...redaction(redact) } }, customizers);
}

class ProcessLogger extends NestLogger {
  static current(): LoggerService | undefined {
    return this.staticInstanceRef;
  }

  /** An instance hands its messages straight to any logger but the one that Nest starts with. */
  static isChosen(): boolean {
    return new NestLogger().localInstance === this.current();
  }
}

@AutoConfiguration({
  name: 'LoggingAutoConfiguration',
  properties: [LoggingProperties],
  provides: [Logger],
  imports: () => [
    LoggerModule.forRootAsync({ inject: [LoggingProperties, optional(LOGGING_CUSTOMIZERS)], useFactory }),
  ],
})
@Integration('nest.logging', 'nestjs-pino', PARAMS_PROVIDER_TOKEN)
export class LoggingAutoConfiguration implements OnApplicationShutdown {
  private readonly original = ProcessLogger.current();

  /** Here rather than in a hook, so that a later `app.useLogger()` wins. The `logger` option of Nest wins too. */
  constructor(@Inject(Logger) private readonly logger: Logger) {
    if (!ProcessLogger.isChosen()) NestLogger.overrideLogger(logger);
  }

  onApplicationShutdown(): void {
    if (ProcessLogger.current() === this.logger) NestLogger.overrideLogger(this.original!);
  }
}
