import { Logger } from '@nestjs/common';

export interface AuditEvent {
  readonly actor: string;
  readonly action: string;
  readonly at: Date;
}

/** Where events go. This default writes to Nest's log; provide the token yourself to send them elsewhere. */
export class AuditLogger {
  write({ actor, action }: AuditEvent): void {
    new Logger('Audit').log(`${JSON.stringify(actor)} ${action}`);
  }
}
