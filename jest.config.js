export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.spec.ts'],
  testPathIgnorePatterns: ['<rootDir>/test/package/', '<rootDir>/test/services/'],
  // By default Jest leaves one core free, which on two cores is half of them.
  maxWorkers: '100%',
  testTimeout: 60_000,
  extensionsToTreatAsEsm: ['.ts'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'json', 'ts', 'cts'],
  transform: { '\\.c?ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }] },
  resolver: '<rootDir>/test/support/resolver.cjs',
};
