import { resolve } from 'node:path';
import type { Command } from '../command.js';
import { shortPath } from '../generated-file.js';
import { LIBRARY } from '../own-package.js';
import { librarySource, VENDOR_FOLDER } from '../scaffold/library-source.js';
import { projectFiles } from '../scaffold/project-files.js';
import { readmeFile } from '../scaffold/readme-file.js';
import { sourceFiles } from '../scaffold/source-files.js';
import { starterNames } from '../scaffold/starter-names.js';
import { testFile } from '../scaffold/test-file.js';
import { writeProject } from '../scaffold/write-project.js';

export const newStarter: Command = {
  summary: 'Creates the starter project <name>-nestjs-starter. The name may have a scope.',
  operands: ['name'],
  flags: {
    out: { value: 'folder', help: 'A new or empty folder. Default: <name>-nestjs-starter in the working directory.' },
    library: {
      value: 'spec',
      help: `Where the project gets ${LIBRARY}: a range, Git URL, tarball or folder. Default: as it was installed here.`,
    },
  },
  run(invocation): number {
    const names = starterNames(invocation.operands[0]!);
    const folder = resolve(invocation.value('out') ?? names.folder);
    const { spec, copyFrom } = librarySource(invocation.value('library'), folder);
    const files = { ...projectFiles(names, spec), ...sourceFiles(names), ...testFile(names), ...readmeFile(names) };
    writeProject(folder, files, copyFrom);
    invocation.out(`Created ${names.packageName} in ${shortPath(folder)}`);
    if (copyFrom !== undefined) invocation.out(`It builds with the copy of ${LIBRARY} in its ${VENDOR_FOLDER}`);
    invocation.out('Next, in that folder: npm install && npm test && npm pack');
    return 0;
  },
};
