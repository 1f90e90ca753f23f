export { AuditLogger, type AuditEvent } from './audit-logger.js';
export { AuditAutoConfiguration } from './audit.auto-configuration.js';
export { AuditService } from './audit.service.js';
