// Packs the library and the starters once, into a folder that all test files share.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import cleanUp from './clean-up.js';
import { writeStarters } from './write-starters.js';

export default function pack({ rootDir }) {
  const shared = realpathSync(mkdtempSync(join(tmpdir(), 'autoconfig-packed-')));
  process.env.PACKAGE_TEST_FOLDER = shared;
  const npmPack = (cwd, name) => {
    const output = execFileSync('npm', ['pack', '--pack-destination', shared], { cwd, stdio: 'pipe' });
    renameSync(join(shared, String(output).trim().split('\n').at(-1)), join(shared, `${name}.tgz`));
  };
  try {
    npmPack(rootDir, 'library');
    for (const starter of writeStarters(shared)) npmPack(starter, basename(starter));
  } catch (error) {
    cleanUp();
    throw new Error(`Packing failed:\n${error.stdout ?? ''}`, { cause: error });
  }
}
