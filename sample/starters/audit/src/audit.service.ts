import { Injectable } from '@nestjs/common';
import { AuditLogger } from './audit-logger.js';

@Injectable()
export class AuditService {
  constructor(private readonly logger: AuditLogger) {}

  record(actor: string, action: string): void {
    this.logger.write({ actor, action, at: new Date() });
  }
}
