import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export type Files = Record<string, string | Buffer | object>;

const made: string[] = [];

afterAll(() => made.splice(0).forEach((path) => rmSync(path, { recursive: true, force: true })));

/** A temporary folder with these files. An object is written as JSON. */
export function folder(files: Files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'autoconfig-')));
  made.push(root);
  return write(root, files);
}

export function write(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(root, name), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return root;
}
