import { Controller, Get } from '@nestjs/common';
import type { AuditEvent } from '@sample/audit-nestjs-starter';
import { RecentEvents } from './recent-events.js';

@Controller('audit')
export class AuditController {
  constructor(private readonly recent: RecentEvents) {}

  @Get()
  list(): AuditEvent[] {
    return this.recent.events;
  }
}
