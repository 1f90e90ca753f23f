import type { Stats } from 'node:fs';
import type { Attributes, FileEntry } from 'ssh2';

/** Leaves out set-user-id, set-group-id and sticky, which a client may not set. */
export const PERMISSIONS = 0o777;

interface Changeable {
  truncate(size: number): Promise<void>;
  chmod(mode: number): Promise<void>;
  utimes(atime: number, mtime: number): Promise<void>;
}

export function attributesOf({ mode, uid, gid, size, atimeMs, mtimeMs }: Stats): Attributes {
  return { mode, uid, gid, size, atime: Math.floor(atimeMs / 1000), mtime: Math.floor(mtimeMs / 1000) };
}

/** An item of a listing, with the line that `ls -l` shows. */
export function entryOf(filename: string, stats: Stats): FileEntry {
  const kind = stats.isDirectory() ? 'd' : stats.isSymbolicLink() ? 'l' : '-';
  const rights = [...'rwxrwxrwx'].map((letter, index) => (stats.mode & (0o400 >> index) ? letter : '-')).join('');
  const changed = stats.mtime.toISOString().slice(0, 16).replace('T', ' ');
  const size = String(stats.size).padStart(10);
  const longname = `${kind}${rights} ${stats.nlink} ${stats.uid} ${stats.gid} ${size} ${changed} ${filename}`;
  return { filename, longname, attrs: attributesOf(stats) };
}

/** Sets the size, the permissions and the times, where given. The owner never changes. */
export async function change(target: Changeable, { size, mode, atime, mtime }: Partial<Attributes>): Promise<void> {
  if (size !== undefined) await target.truncate(size);
  if (mode !== undefined) await target.chmod(mode & PERMISSIONS);
  if (atime !== undefined && mtime !== undefined) await target.utimes(atime, mtime);
}
