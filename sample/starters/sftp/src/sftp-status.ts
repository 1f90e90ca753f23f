import ssh2 from 'ssh2';

export const STATUS = ssh2.utils.sftp.STATUS_CODE;

const BY_SYSTEM_CODE: Record<string, number> = {
  ENOENT: STATUS.NO_SUCH_FILE,
  ENOTDIR: STATUS.NO_SUCH_FILE,
  EACCES: STATUS.PERMISSION_DENIED,
  EPERM: STATUS.PERMISSION_DENIED,
};

/** Ends a request with a status. */
export class StatusError extends Error {
  constructor(readonly status: number) {
    super(`SFTP status ${status}`);
  }
}

/** All that a client learns of an error, since a message from the file system names the real path. */
export function statusOf(error: unknown): number {
  if (error instanceof StatusError) return error.status;
  return BY_SYSTEM_CODE[(error as NodeJS.ErrnoException).code ?? ''] ?? STATUS.FAILURE;
}
