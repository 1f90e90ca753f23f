import { join } from 'node:path';
import { write } from '../../support/folder.js';
import { minimumAge } from '../../support/pinned.js';
import { run } from './run.js';
import { SHARED, tool } from './tools.js';

const registry = async () => (await run(SHARED, 'npm config get registry')).trim();

export async function pnpmInstall(root: string) {
  const env = {
    XDG_CACHE_HOME: join(SHARED, 'pnpm/cache'),
    XDG_STATE_HOME: join(SHARED, 'pnpm/state'),
    XDG_DATA_HOME: join(SHARED, 'pnpm/data'),
  };
  const flags = ['--no-frozen-lockfile', '--store-dir', join(SHARED, 'pnpm/store'), '--registry', await registry()];
  await run(root, [await tool('pnpm', 'pnpm'), 'install', ...flags, `--config.minimum-release-age=${minimumAge()}`], {
    env,
  });
}

/** Installs with Plug'n'Play in its strict mode, and gives the path of Yarn. */
export async function yarnInstall(root: string) {
  const yarn = await tool('@yarnpkg/cli-dist', 'yarn');
  const npmRegistryServer = await registry();
  write(root, {
    'yarn.lock': '',
    '.yarnrc.yml': {
      nodeLinker: 'pnp',
      pnpFallbackMode: 'none',
      npmRegistryServer,
      npmMinimalAgeGate: minimumAge(),
      unsafeHttpWhitelist: [new URL(npmRegistryServer).hostname],
      globalFolder: join(SHARED, 'yarn'),
      enableImmutableInstalls: false,
      enableTelemetry: false,
    },
  });
  await run(root, [yarn, 'install']);
  return yarn;
}
