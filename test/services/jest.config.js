import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  roots: ['<rootDir>/test/services'],
  testPathIgnorePatterns: [],
  // Each worker starts servers of its own.
  maxWorkers: 2,
  testTimeout: 120_000,
};
