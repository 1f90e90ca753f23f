import { IsIn } from 'class-validator';
import { ConfigurationProperties, Property } from '../../index.js';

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
