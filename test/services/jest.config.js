import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  roots: ['<rootDir>/test/services'],
  testPathIgnorePatterns: [],
  testTimeout: 120_000,
};
