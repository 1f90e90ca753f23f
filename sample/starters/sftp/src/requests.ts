import type { Attributes, FileEntry, SFTPWrapper } from 'ssh2';
import { STATUS, statusOf } from './sftp-status.js';

type Reply = { handle: Buffer } | { data: Buffer } | { attributes: Attributes } | { entries: FileEntry[] };

/** Handlers by the name of the request. One that gives nothing is answered with OK. */
export type Requests = Record<string, (...args: never[]) => Promise<Reply | void>>;

/** Sends what a handler gives, or the status of what it throws. */
export async function answer(sftp: SFTPWrapper, id: number, handle: () => Promise<Reply | void>): Promise<void> {
  try {
    const reply = await handle();
    if (!reply) sftp.status(id, STATUS.OK);
    else if ('handle' in reply) sftp.handle(id, reply.handle);
    else if ('data' in reply) sftp.data(id, reply.data);
    else if ('attributes' in reply) sftp.attrs(id, reply.attributes);
    else sftp.name(id, reply.entries);
  } catch (error) {
    sftp.status(id, statusOf(error));
  }
}
