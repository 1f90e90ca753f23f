import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

// The build joins many files into one, in which the bundler renames classes.
describe.each([
  ['esm', (name) => `import('${name}')`],
  ['cjs', (name) => `Promise.resolve(require('${name}'))`],
])('in the %s build', (format, load) => {
  it.each(['nestjs-autoconfig', 'nestjs-autoconfig/testing'])('each class of %s has its exported name', (entry) => {
    const script = `${load(entry)}.then((all) => console.log(JSON.stringify(
      Object.entries(all).filter(([, value]) => /^class\\b/.test(String(value))).map(([key, { name }]) => [key, name]))))`;
    const names = JSON.parse(execFileSync(process.execPath, ['--eval', script], { encoding: 'utf8' }));
    expect(names.length).toBeGreaterThan(0);
    expect(names.filter(([key, name]) => key !== name)).toEqual([]);
  });

  it('each class that the bundler has renamed sets its own name', () => {
    const code = readFileSync(`dist/${format}/engine.js`, 'utf8');
    const renamed = [
      ...code.matchAll(/(?:class _(\w+)|(\w+)_1 = class)[^{]*\{[^"]*"name", \{ value: "(\w+)"|class _\w+/g),
    ];
    expect(renamed.length).toBeGreaterThan(0);
    expect(renamed.filter(([, inner, outer, name]) => !name || name !== (inner ?? outer))).toEqual([]);
  });

  it('an error prints as AutoConfigError', () => {
    const script = `${load('nestjs-autoconfig')}.then((all) => all.loadEnvironment({ root: 'nowhere' })).catch(console.log)`;
    const printed = execFileSync(process.execPath, ['--eval', script], { encoding: 'utf8' });
    expect(printed).toMatch(/^AutoConfigError: /);
    expect(printed).not.toMatch(/\b_[A-Z]/);
  });
});
