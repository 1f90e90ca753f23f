type Import = (file: string) => Promise<unknown>;

interface Mocker {
  /** From Vitest 4. */
  readonly moduleRunner?: { import?: Import };
  /** Up to Vitest 3. */
  readonly executor?: { executeFile?: Import };
}

/**
 * What a test file's own `import` is under Vitest, which runs linked and inlined packages itself: Node's `import()`
 * would run such a starter a second time, and give other classes than the test has. `vi.importActual` would too.
 */
export function vitestImport(): Import | undefined {
  const { moduleRunner, executor } = (globalThis as { __vitest_mocker__?: Mocker }).__vitest_mocker__ ?? {};
  return moduleRunner?.import?.bind(moduleRunner) ?? executor?.executeFile?.bind(executor);
}
