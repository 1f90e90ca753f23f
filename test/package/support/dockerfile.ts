import { cpSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { folder } from '../../support/folder.js';
import { run } from './run.js';

export interface Image {
  /** Stands for the stage's WORKDIR. */
  folder: string;
  workdir?: string;
  env: Record<string, string>;
  command?: string[];
}

/** Carries out a Dockerfile with a temporary folder for each stage, and gives the last. */
export async function followDockerfile(text: string, context: string, ignored: string[]) {
  const stages = new Map<string, Image>();
  let image: Image;
  for (const line of text.split('\n').filter(Boolean)) {
    const [instruction, ...words] = line.split(' ');
    if (instruction === 'FROM') stages.set(words[2], (image = { folder: folder(), env: {} }));
    else if (instruction === 'WORKDIR') image.workdir = words[0];
    else if (instruction === 'ENV') Object.assign(image.env, Object.fromEntries(words.map((word) => word.split('='))));
    else if (instruction === 'RUN') await run(image.folder, words, { env: image.env });
    else if (instruction === 'CMD') image.command = JSON.parse(words.join(' '));
    else if (instruction === 'COPY') {
      const stage = words[0].startsWith('--from=') && stages.get(words.shift().slice('--from='.length));
      const target = join(image.folder, words.pop());
      const sources = words.map((path) =>
        stage ? join(stage.folder, relative(stage.workdir, path)) : join(context, path),
      );
      for (const source of sources.flatMap(matches)) {
        cpSync(source, statSync(source).isDirectory() ? target : join(target, basename(source)), {
          recursive: true,
          verbatimSymlinks: true,
          filter: (path) => !ignored.filter(Boolean).includes(relative(context, path)),
        });
      }
    } else if (instruction !== 'USER') throw new Error(`${instruction} is not known here`);
  }
  return image;
}

function matches(path: string) {
  if (!path.endsWith('*')) return [path];
  const all = readdirSync(dirname(path)).map((name) => join(dirname(path), name));
  return all.filter((other) => other.startsWith(path.slice(0, -1)));
}
