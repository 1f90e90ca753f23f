import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/cli.js';
import { folder } from '../support/folder.js';
import { readJson } from './typescript-project.js';

const using = (spec: string) =>
  folder({ 'package.json': { name: 'shop', dependencies: { 'nestjs-autoconfig': spec } }, 'packs/library.tgz': '' });

describe('nestjs-autoconfig new', () => {
  it.each([
    ['mail', 'mail-nestjs-starter', 'MailAutoConfiguration'],
    ['mail-nestjs-starter', 'mail-nestjs-starter', 'MailAutoConfiguration'],
    ['@acme/rate-limit', '@acme/rate-limit-nestjs-starter', 'RateLimitAutoConfiguration'],
  ])('turns %s into %s', async (given, name, configuration) => {
    const root = folder();
    expect((await cli(root, `new ${given} --library ^0.1.0`)).code).toBe(0);
    expect(readJson(root, name.replace('@acme/', ''), 'package.json')).toMatchObject({
      name,
      nestAutoConfig: { configurations: [{ name: configuration }], metadata: './config-metadata.json' },
      devDependencies: { 'nestjs-autoconfig': '^0.1.0' },
    });
  });

  it.each(['Mail', '../mail', '2fa', 'a--b', 'a_b', '@acme', 'nest', 'configuration', 'a'.repeat(200)])(
    'refuses the name %s',
    async (name) => {
      const root = folder();
      expect(await cli(root, `new ${name}`)).toMatchObject({ code: 2, error: expect.stringContaining('cannot name') });
      expect(readdirSync(root)).toEqual([]);
    },
  );

  it('fills an empty folder, and no other', async () => {
    const root = folder({ 'full/notes.txt': 'mine', 'empty/.git/HEAD': '', file: '' });
    for (const out of ['full', 'file'])
      expect((await cli(root, `new mail --out ${out}`)).error).toContain('is not an empty folder');
    expect(readdirSync(join(root, 'full'))).toEqual(['notes.txt']);
    expect((await cli(root, 'new mail --out empty --library 0.1.0')).code).toBe(0);
  });

  it.each([
    ['file:packs/library.tgz', 'file:../packs/library.tgz'],
    ['git+file:///repositories/library.git#v1', 'git+file:///repositories/library.git#v1'],
    ['link:elsewhere', 'file:vendor/nestjs-autoconfig'],
    ['workspace:*', 'file:vendor/nestjs-autoconfig'],
  ])('in a project that has the library as %s, installs %s', async (spec, expected) => {
    const root = using(spec);
    await cli(root, 'new mail');
    const { devDependencies, peerDependencies } = readJson(root, 'mail-nestjs-starter/package.json');
    expect(devDependencies['nestjs-autoconfig']).toBe(expected);
    expect(peerDependencies['nestjs-autoconfig']).toBe(`^${readJson('package.json').version}`);
    expect(existsSync(join(root, 'mail-nestjs-starter/vendor'))).toBe(expected.includes('vendor'));
  });

  it('refuses a --library that is not there', async () => {
    const root = folder();
    expect((await cli(root, 'new mail --library missing.tgz')).code).toBe(2);
    expect(readdirSync(root)).toEqual([]);
  });
});
