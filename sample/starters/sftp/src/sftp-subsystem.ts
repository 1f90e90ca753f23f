import type { FileHandle } from 'node:fs/promises';
import { Logger } from '@nestjs/common';
import type { SshSubsystem } from '@sample/sshd-nestjs-starter';
import type { Session, SFTPWrapper } from 'ssh2';
import type { ConfinedFolder } from './confined-folder.js';
import { fileRequests } from './file-requests.js';
import { Handles } from './handles.js';
import type { Listing } from './listing.js';
import { pathRequests } from './path-requests.js';
import { answer, type Requests } from './requests.js';

/** Serves one folder to every user of the SSH server. */
export class SftpSubsystem implements SshSubsystem {
  private readonly logger = new Logger('Sftp');
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly folder: ConfinedFolder) {}

  attach(session: Session): void {
    session.on('sftp', (accept) => {
      // ssh2 gives no channel for a session's second request.
      const sftp: SFTPWrapper | undefined = accept();
      if (sftp) this.serve(sftp);
    });
  }

  private serve(sftp: SFTPWrapper): void {
    const files = new Handles<FileHandle>('file');
    const listings = new Handles<Listing>('folder');
    const requests: Requests = {
      ...fileRequests(this.folder, files),
      ...pathRequests(this.folder, listings),
      CLOSE: (handle: Buffer) => (files.has(handle) ? files : listings).close(handle),
    };
    for (const [name, request] of Object.entries(requests)) {
      sftp.on(name, (id: number, ...args: never[]) => this.enqueue(() => answer(sftp, id, () => request(...args))));
    }
    sftp.on('error', ({ message }: Error) => this.logger.debug(`A session failed: ${message}`));
    sftp.once('end', () =>
      this.enqueue(async () => {
        await files.closeAll();
        sftp.end();
      }),
    );
  }

  /** One request at a time across all sessions, so that no client can move a link into a path that was just checked. */
  private enqueue(work: () => Promise<void>): void {
    this.queue = this.queue.then(work).catch((error) => this.logger.debug(`A reply was not sent: ${String(error)}`));
  }
}
