import { fileURLToPath } from 'node:url';
import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: fileURLToPath(new URL('../..', import.meta.url)),
  roots: ['<rootDir>/test/package'],
  testPathIgnorePatterns: ['<rootDir>/test/package/fixtures/'],
  globalSetup: '<rootDir>/test/package/support/pack.js',
  globalTeardown: '<rootDir>/test/package/support/clean-up.js',
  testSequencer: '<rootDir>/test/package/support/sequencer.js',
  // Some of the time goes on waiting for the registry, so a second worker pays even on two cores.
  maxWorkers: 2,
  testTimeout: 600_000,
  verbose: true,
};
