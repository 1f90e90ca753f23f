import { jest } from '@jest/globals';
import { Logger } from '@nestjs/common';

/** Collects what the library logs in each test of the file. */
export function captureLogs() {
  const logs = { warn: [] as string[], log: [] as string[] };
  beforeEach(() => {
    for (const level of ['warn', 'log'] as const) {
      logs[level].length = 0;
      jest.spyOn(Logger.prototype, level).mockImplementation(function (this: any, message) {
        if (this.context === 'AutoConfig') logs[level].push(message);
      });
    }
  });
  afterEach(() => jest.restoreAllMocks());
  return logs;
}
