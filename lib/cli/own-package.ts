import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const LIBRARY = 'nestjs-autoconfig';

/** The folder of the copy of the library that is running. This file is dist/esm/cli/own-package.js in it. */
export const LIBRARY_FOLDER = resolve(fileURLToPath(import.meta.url), '../../../..');
