import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const LIBRARY = 'nestjs-autoconfig';

/** This is the package folder of the running library, in which this file is dist/esm/cli/own-package.js. */
export const LIBRARY_FOLDER = resolve(fileURLToPath(import.meta.url), '../../../..');
