import { join } from 'node:path';
import { AutoConfigModule } from 'nestjs-autoconfig';
import { boot, moduleOf, start } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { folder } from '../support/folder.js';
import { project, starter } from '../support/packages.js';
import { withArguments } from '../support/process.js';

const listing = (...configurations) => ({ nestAutoConfig: { configurations } });

describe('a broken starter', () => {
  it.each([
    [
      'a manifest that is no object',
      { nestAutoConfig: true },
      {},
      'INVALID_MANIFEST',
      'nestAutoConfig is not an object',
    ],
    [
      'configurations that are no list',
      { nestAutoConfig: { configurations: '.' } },
      {},
      'INVALID_MANIFEST',
      'not an array',
    ],
    [
      'a misspelt key',
      { nestAutoConfig: { configuration: ['.'] } },
      {},
      'INVALID_MANIFEST',
      'rename it to configurations',
    ],
    ['an entry with no import', listing({ name: 'Mail' }), {}, 'INVALID_MANIFEST', 'configurations[0].import'],
    ['an entry outside the package', listing('../other'), {}, 'INVALID_MANIFEST', 'not a path inside the package'],
    [
      'a missing defaults file',
      { nestAutoConfig: { defaults: './gone.yml' } },
      {},
      'INVALID_MANIFEST',
      './gone.yml does not exist',
    ],
    ['a subpath that it does not export', listing('./redis'), {}, 'MISSING_ENTRY', 'no such subpath'],
    ['a missing file', { exports: './dist/index.js' }, {}, 'MISSING_ENTRY', './dist/index.js does not exist'],
    [
      'no configuration in its file',
      {},
      { 'index.js': 'export class Plain {}' },
      'MISSING_EXPORT',
      'no @AutoConfiguration class',
    ],
    ['a name that it does not export', listing({ import: '.', name: 'Male' }), {}, 'MISSING_EXPORT', 'it exports Mail'],
    ['a file that throws', {}, { 'index.js': "throw new Error('no licence');" }, 'STARTER_LOAD_FAILED', 'no licence'],
    ['an import that is not installed', {}, { 'index.js': "import 'left-pad';" }, 'STARTER_LOAD_FAILED', 'left-pad'],
  ])('with %s is an error that names it', async (_, json, files, code, detail) => {
    const error = await failureOf(boot({ root: project(['acme-mail'], starter('acme-mail', 'Mail', json, files)) }));
    expect(error).toMatchObject({
      code: `AUTOCONFIG_${code}`,
      culprit: 'acme-mail',
      fix: expect.stringContaining('exclude the package'),
    });
    expect(error.message).toContain(detail);
  });

  it('whose package.json is no JSON is named by its path', async () => {
    const root = project(['mail'], { 'node_modules/mail/package.json': '{ "nestAutoConfig": {}, "token": hunter2' });
    const error = await failureOf(boot({ root }));
    expect(error.culprit).toBe(join(root, 'node_modules/mail/package.json'));
    expect(error.message).not.toContain('hunter2');
  });
});

it('names both packages of two configurations with one name', async () => {
  const error = await failureOf(
    boot({ root: project(['a', 'b'], { ...starter('a', 'Mail'), ...starter('b', 'Mail') }) }),
  );
  expect(error.message).toMatch(/named Mail \[AUTOCONFIG_DUPLICATE_NAME\]\n.*from a .*\n.*from b /);
});

describe('an application root', () => {
  it('that cannot be found says where it looked', async () => {
    const place = folder({ 'main.js': '' });
    const module = moduleOf('AppModule', { imports: [AutoConfigModule.forRoot()] });
    const error = await failureOf(withArguments([], () => start(module), join(place, 'main.js')));
    expect(error).toMatchObject({
      code: 'AUTOCONFIG_ROOT_NOT_FOUND',
      culprit: place,
      fix: expect.stringContaining('forRoot({ root })'),
    });
  });

  it.each([
    ['does not exist', 'gone'],
    ['has no package.json', '.'],
  ])('that %s is an error', async (_, path) => {
    expect((await failureOf(boot({ root: join(folder(), path) }))).code).toBe('AUTOCONFIG_ROOT_NOT_FOUND');
  });
});
