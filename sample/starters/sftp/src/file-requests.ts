import { constants } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import ssh2 from 'ssh2';
import { attributesOf, change, PERMISSIONS } from './attributes.js';
import { entryAt, type ConfinedFolder } from './confined-folder.js';
import type { Handles } from './handles.js';
import type { Requests } from './requests.js';
import { STATUS, StatusError } from './sftp-status.js';

const { READ, WRITE, APPEND, CREAT, TRUNC, EXCL } = ssh2.utils.sftp.OPEN_MODE;
const MAX_READ = 128 * 1024;

/** The requests that open a file, or use an open one. */
export function fileRequests(folder: ConfinedFolder, files: Handles<FileHandle>): Requests {
  return {
    async OPEN(path: string, flags: number, { mode = 0o666 }: Partial<ssh2.Attributes>) {
      const changes = flags & (WRITE | APPEND | CREAT | TRUNC);
      const real = await (changes ? folder.toChange(path) : folder.toRead(path));
      // Opening a pipe could wait for ever, and a device is no part of the folder.
      if ((await entryAt(real))?.isFile() === false) throw new StatusError(STATUS.FAILURE);
      return { handle: await files.add(() => open(real, systemFlags(flags), mode & PERMISSIONS)) };
    },
    async READ(handle: Buffer, offset: number, length: number) {
      const buffer = Buffer.alloc(Math.min(length, MAX_READ));
      const { bytesRead } = await files.get(handle).read(buffer, 0, buffer.length, offset);
      if (bytesRead === 0) throw new StatusError(STATUS.EOF);
      return { data: buffer.subarray(0, bytesRead) };
    },
    async WRITE(handle: Buffer, offset: number, data: Buffer) {
      const { bytesWritten } = await files.get(handle).write(data, 0, data.length, offset);
      if (bytesWritten < data.length) throw new StatusError(STATUS.FAILURE);
    },
    async FSTAT(handle: Buffer) {
      return { attributes: attributesOf(await files.get(handle).stat()) };
    },
    async FSETSTAT(handle: Buffer, attributes: Partial<ssh2.Attributes>) {
      folder.assertWritable();
      await change(files.get(handle), attributes);
    },
  };
}

function systemFlags(flags: number): number {
  const access = flags & WRITE ? (flags & READ ? constants.O_RDWR : constants.O_WRONLY) : constants.O_RDONLY;
  return (
    access |
    constants.O_NOFOLLOW |
    (flags & APPEND ? constants.O_APPEND : 0) |
    (flags & CREAT ? constants.O_CREAT : 0) |
    (flags & TRUNC ? constants.O_TRUNC : 0) |
    (flags & EXCL ? constants.O_EXCL : 0)
  );
}
