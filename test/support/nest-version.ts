import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const manifest = join(process.env.NEST_INSTALLATION ?? '.', 'node_modules/@nestjs/core/package.json');

export const NEST_MAJOR = parseInt(JSON.parse(readFileSync(manifest, 'utf8')).version);
