import { chmod, lstat, mkdir, rename, rmdir, truncate, unlink, utimes } from 'node:fs/promises';
import type { Attributes } from 'ssh2';
import { attributesOf, change, PERMISSIONS } from './attributes.js';
import { clientPath, entryAt, type ConfinedFolder } from './confined-folder.js';
import type { Handles } from './handles.js';
import { Listing } from './listing.js';
import type { Requests } from './requests.js';
import { STATUS, StatusError } from './sftp-status.js';

const LINK_ITSELF = { linkItself: true };

/** The requests that look at or rearrange the folder. ssh2 refuses those that are absent, such as SYMLINK. */
export function pathRequests(folder: ConfinedFolder, listings: Handles<Listing>): Requests {
  return {
    async REALPATH(path: string) {
      return { entries: [{ filename: clientPath(path), longname: clientPath(path), attrs: {} as Attributes }] };
    },
    async STAT(path: string) {
      return { attributes: attributesOf(await lstat(await folder.toRead(path))) };
    },
    async LSTAT(path: string) {
      return { attributes: attributesOf(await lstat(await folder.toRead(path, LINK_ITSELF))) };
    },
    async SETSTAT(path: string, attributes: Partial<Attributes>) {
      const real = await folder.toChange(path);
      await change(
        {
          truncate: (size) => truncate(real, size),
          chmod: (mode) => chmod(real, mode),
          utimes: (atime, mtime) => utimes(real, atime, mtime),
        },
        attributes,
      );
    },
    async OPENDIR(path: string) {
      return { handle: await listings.add(() => Listing.open(folder, path)) };
    },
    async READDIR(handle: Buffer) {
      const entries = await listings.get(handle).nextPage();
      if (entries.length === 0) throw new StatusError(STATUS.EOF);
      return { entries };
    },
    async MKDIR(path: string, { mode = PERMISSIONS }: Partial<Attributes>) {
      await mkdir(await folder.toChange(path), mode & PERMISSIONS);
    },
    async RMDIR(path: string) {
      await rmdir(await folder.toChange(path));
    },
    async REMOVE(path: string) {
      await unlink(await folder.toChange(path, LINK_ITSELF));
    },
    async RENAME(from: string, to: string) {
      const target = await folder.toChange(to, LINK_ITSELF);
      // In version 3 of the protocol, renaming never overwrites.
      if (await entryAt(target)) throw new StatusError(STATUS.FAILURE);
      await rename(await folder.toChange(from, LINK_ITSELF), target);
    },
  };
}
