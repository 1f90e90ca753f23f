import { AutoConfigError } from 'nestjs-autoconfig';
import type { SshdProperties } from './sshd.properties.js';

const REASONS: Record<string, [reason: string, culprit: string, fix: string]> = {
  EADDRINUSE: ['the port is taken', 'sshd.port', 'stop what is using it, or set sshd.port (SSHD_PORT) to another'],
  EACCES: ['this user may not open the port', 'sshd.port', 'set sshd.port (SSHD_PORT) to 1024 or more'],
};

export class CannotListenError extends AutoConfigError {
  constructor({ host, port }: SshdProperties, cause: NodeJS.ErrnoException) {
    const [reason, culprit, fix] = REASONS[cause.code ?? ''] ?? [
      cause.message,
      'sshd.host',
      'set sshd.host (SSHD_HOST) to an address of this machine',
    ];
    const summary = `The SSH server cannot listen on ${host}:${port}: ${reason}`;
    super({ code: 'AUTOCONFIG_SSHD_CANNOT_LISTEN', summary, culprit, fix, cause });
  }
}
