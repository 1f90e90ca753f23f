import type { Stats } from 'node:fs';
import { lstat, mkdir, realpath } from 'node:fs/promises';
import { join, posix, sep } from 'node:path';
import { AutoConfigError } from 'nestjs-autoconfig';
import { STATUS, StatusError } from './sftp-status.js';
import type { SftpProperties } from './sftp.properties.js';

/** Turns the paths of clients into real ones, which are always inside one folder. */
export class ConfinedFolder {
  private constructor(
    private readonly root: string,
    private readonly readOnly: boolean,
  ) {}

  static async open({ root, readOnly }: SftpProperties): Promise<ConfinedFolder> {
    try {
      await mkdir(root, { recursive: true });
      return new ConfinedFolder(await realpath(root), readOnly);
    } catch (cause) {
      throw new AutoConfigError({
        code: 'AUTOCONFIG_SFTP_INVALID_ROOT',
        summary: `sftp.root is not a folder, and cannot be made one (${(cause as NodeJS.ErrnoException).code})`,
        culprit: 'sftp.root',
        fix: 'set sftp.root (SFTP_ROOT) to a folder that the application may use',
        cause,
      });
    }
  }

  /** A path that may be read. No part of it is a symbolic link, except the last if the link itself is meant. */
  async toRead(path: string, { linkItself = false } = {}): Promise<string> {
    const names = clientPath(path).split('/').filter(Boolean);
    let real = this.root;
    for (const [index, name] of names.entries()) {
      // On Windows a backslash would start another part, and a colon would name a stream.
      if (sep === '\\' && /[\\:]/.test(name)) throw new StatusError(STATUS.PERMISSION_DENIED);
      real = join(real, name);
      if (linkItself && index === names.length - 1) break;
      if ((await entryAt(real))?.isSymbolicLink()) throw new StatusError(STATUS.PERMISSION_DENIED);
    }
    return real;
  }

  /** As `toRead`, for a path that is to be made, changed or removed. That is never the folder itself. */
  async toChange(path: string, options?: { linkItself: boolean }): Promise<string> {
    this.assertWritable();
    if (clientPath(path) === '/') throw new StatusError(STATUS.PERMISSION_DENIED);
    return this.toRead(path, options);
  }

  assertWritable(): void {
    if (this.readOnly) throw new StatusError(STATUS.PERMISSION_DENIED);
  }
}

/** The absolute path as the client sees it. The parent of `/` is `/`. */
export function clientPath(path: string): string {
  return posix.resolve('/', path);
}

export async function entryAt(real: string): Promise<Stats | undefined> {
  try {
    return await lstat(real);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
