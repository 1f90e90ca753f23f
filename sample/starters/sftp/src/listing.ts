import { readdir } from 'node:fs/promises';
import type { FileEntry } from 'ssh2';
import { entryOf } from './attributes.js';
import { clientPath, entryAt, type ConfinedFolder } from './confined-folder.js';

const PAGE = 100;

/** The entries of a folder, page by page. */
export class Listing {
  private constructor(
    private readonly folder: ConfinedFolder,
    private readonly path: string,
    private readonly names: string[],
  ) {}

  static async open(folder: ConfinedFolder, path: string): Promise<Listing> {
    return new Listing(folder, clientPath(path), await readdir(await folder.toRead(path)));
  }

  /** Empty at the end. */
  async nextPage(): Promise<FileEntry[]> {
    const page: FileEntry[] = [];
    while (page.length < PAGE && this.names.length > 0) {
      const name = this.names.pop()!;
      // Checked again, since a link may have been moved to where the folder was.
      const stats = await entryAt(await this.folder.toRead(`${this.path}/${name}`, { linkItself: true }));
      if (stats) page.push(entryOf(name, stats));
    }
    return page;
  }

  async close(): Promise<void> {
    this.names.length = 0;
  }
}
