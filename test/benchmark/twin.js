import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const FEATURES = ['documents', 'migrations', 'outbox', 'sign-in'];
/** The files of the twin that stand in for the library's subpaths. */
const OWN = { mail: 'tokens', s3: 's3.module', security: 'security' };

/** Builds the sample service's own features with the wiring of service-by-hand, in a folder that can reach Nest. */
export function buildTwin(root) {
  cpSync('test/benchmark/service-by-hand', join(root, 'src'), { recursive: true });
  for (const folder of FEATURES) {
    const copy = join(root, 'src', folder);
    cpSync(join('sample/service/src', folder), copy, { recursive: true });
    for (const file of readdirSync(copy).map((name) => join(copy, name)))
      writeFileSync(
        file,
        readFileSync(file, 'utf8').replace(
          /nestjs-autoconfig\/integrations\/(\w+)/g,
          (_, name) => `../${OWN[name]}.js`,
        ),
      );
  }
  writeFileSync(join(root, 'package.json'), JSON.stringify({ name: 'twin', type: 'module' }));
  writeFileSync(join(root, 'tsconfig.json'), JSON.stringify({ extends: resolve('sample/tsconfig.base.json') }));
  execFileSync(resolve('node_modules/.bin/tsc'), { cwd: root, stdio: 'inherit' });
  return root;
}
