import { AutoConfiguration } from 'nestjs-autoconfig';
import { AuditLogger } from './audit-logger.js';
import { AuditService } from './audit.service.js';

@AutoConfiguration({ providers: [AuditLogger, AuditService] })
export class AuditAutoConfiguration {}
