const times = (count: number, item: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => item(index));
const yaml = (text: string) => ({ 'application.yml': text });
const properties = (lines: string[]) => ({ 'application.properties': lines.join('\n') });

/** Files that exceed a limit when they are loaded, or when the key `a` is read. */
export const PAST_THE_LIMITS: Record<string, () => Record<string, string>> = {
  'a file of 3 MB': () => yaml(`a: ${'x'.repeat(3e6)}`),
  'deep YAML': () => yaml(`a: ${'['.repeat(1e5)}`),
  'deep JSON': () => ({ 'application.json': '{"a":'.repeat(1e5) }),
  'a key of very many parts': () => properties([`${'a.'.repeat(1e5)}a=1`]),
  'a million items': () => yaml(`a: [${'1,'.repeat(1e6)}]`),
  'aliases that multiply': () =>
    yaml(['k0: &k0 x', ...times(20, (n) => `k${n + 1}: &k${n + 1} [${`*k${n}, `.repeat(9)}]`)].join('\n')),
  'merges that multiply': () =>
    yaml(['k0: &k0 { x: 1 }', ...times(40, (n) => `k${n + 1}: &k${n + 1} { <<: [*k${n}, *k${n}] }`)].join('\n')),
  'placeholders that multiply': () =>
    properties(['a=${k40}', 'k0=x', ...times(40, (n) => `k${n + 1}=\${k${n}}\${k${n}}`)]),
  'a long chain of placeholders': () => properties(['a=${k0}', ...times(5000, (n) => `k${n}=\${k${n + 1}}`)]),
  'deeply nested placeholders': () => properties([`a=${'${x:'.repeat(1e5)}${'}'.repeat(1e5)}`]),
  'a long chain of imports': () =>
    Object.fromEntries(
      times(40, String).map((n) => [+n ? `${n}.yml` : 'application.yml', `nest.config.import: ${+n + 1}.yml`]),
    ),
  'very many documents': () => properties(times(2000, () => '#---')),
  'a long key with many aliases': () =>
    yaml([`k: &k\n  ? ${'x'.repeat(1e6)}\n  : 1`, ...times(9000, (n) => `k${n}: *k`)].join('\n')),
  'a thousand profiles': () => properties([`nest.profiles.active=${times(1000, (n) => `p${n}`).join()}`]),
};
