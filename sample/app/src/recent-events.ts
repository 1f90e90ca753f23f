import type { AuditEvent, AuditLogger } from '@sample/audit-nestjs-starter';

/** Takes the place of the starter's `AuditLogger`, and keeps the last hundred events. */
export class RecentEvents implements AuditLogger {
  events: AuditEvent[] = [];

  write(event: AuditEvent): void {
    this.events = [...this.events.slice(-99), event];
  }
}
