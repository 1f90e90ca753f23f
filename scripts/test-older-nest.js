// Runs the engine's tests against Nest 10 and 11, each installed in a temporary folder.
import { execSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NEST = ['common', 'core', 'microservices', 'platform-express', 'platform-fastify', 'testing'];
const SUITES = ['conditions', 'configuration', 'discovery', 'e2e', 'plan', 'report', 'testing'];

for (const [nest, config] of [
  ['10', '3'],
  ['11', '4'],
]) {
  const folder = mkdtempSync(join(tmpdir(), `nest-${nest}-`));
  const packages = [
    ...NEST.map((name) => `@nestjs/${name}@${nest}`),
    `@nestjs/config@${config}`,
    'class-validator',
    'reflect-metadata',
    'rxjs',
  ];
  try {
    writeFileSync(join(folder, 'package.json'), '{}');
    execSync(`npm install --no-audit --no-fund ${packages.join(' ')}`, { cwd: folder, stdio: 'inherit' });
    const env = { ...process.env, NEST_INSTALLATION: folder };
    execSync(`npm run jest -- ${SUITES.map((suite) => `test/${suite}/`).join(' ')}`, { env, stdio: 'inherit' });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
