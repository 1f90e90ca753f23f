import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { folder, write } from '../support/folder.js';
import { run } from './support/run.js';
import { compile, shopProject } from './support/shop.js';
import { nodeVersion, REPOSITORY, SHARED, tarball, tool } from './support/tools.js';

// Adding a name to these files is part of adding an export. Taking one out is a breaking change.
const [EXPORTS, INTEGRATIONS] = ['public', 'integration'].map((kind) =>
  JSON.parse(readFileSync(join(REPOSITORY, `test/package/${kind}-exports.json`), 'utf8')),
);

describe('the tarball', () => {
  it('satisfies publint', async () => {
    const command = [await tool('publint', 'publint'), 'run', tarball('library'), '--strict'];
    expect(await run(SHARED, command, { node: await nodeVersion(24) })).toContain('All good!');
  });

  it('satisfies attw', async () => {
    const attw = await tool('@arethetypeswrong/cli', 'attw');
    const command = [attw, tarball('library'), '--include-entrypoints', './integrations/config'];
    expect(await run(SHARED, command, { node: await nodeVersion(24) })).toContain('No problems found');
  });
});

describe('the public exports', () => {
  let root: string;
  beforeAll(async () => {
    root = folder(shopProject({ nest: 12, type: 'module', starters: [] }));
    await run(root, 'npm install');
  });

  function declared(specifier: string, extension: string) {
    const file = join(write(root, { [`api.${extension}`]: `export * from '${specifier}';` }), `api.${extension}`);
    const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, types: [] });
    const checker = program.getTypeChecker();
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    return symbols.map(({ name }) => name).sort();
  }

  describe.each(Object.keys(EXPORTS))('of %s', (specifier) => {
    const { values, types } = EXPORTS[specifier];

    it.each([
      ['import', 'mts', `import('${specifier}')`],
      ['require', 'cts', `Promise.resolve(require('${specifier}'))`],
    ])('are those of the snapshot, for %s', async (_, extension, load) => {
      const print = `${load}.then((all) => console.log(JSON.stringify(Object.keys(all).sort())))`;
      expect(JSON.parse(await run(root, ['node', '--eval', print]))).toEqual(values);
      expect(declared(specifier, extension)).toEqual([...values, ...types].sort());
    });
  });

  it.each([
    ['esm', 'mts'],
    ['cjs', 'cts'],
  ])('of the integrations are those of the snapshot, in the %s build', (build, extension) => {
    const home = join(root, 'node_modules/nestjs-autoconfig/dist', build, 'integrations');
    const subpaths = readdirSync(home).filter((name) => existsSync(join(home, name, 'index.js')));
    const found = subpaths.map((name) => [name, declared(`nestjs-autoconfig/integrations/${name}`, extension)]);
    expect(Object.fromEntries(found)).toEqual(INTEGRATIONS);
  });

  it('have declarations that compile without skipLibCheck', async () => {
    const source = Object.keys(EXPORTS)
      .map((specifier) => `export * from '${specifier}';`)
      .join('\n');
    const compilerOptions = { module: 'nodenext', strict: true, noEmit: true, types: ['node'] };
    write(root, {
      'all.mts': source,
      'all.cts': source,
      'all.json': { compilerOptions, files: ['all.mts', 'all.cts'] },
    });
    expect(await compile(root, '--project', 'all.json')).toBe('');
  });
});
