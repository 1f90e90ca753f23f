import { jest } from '@jest/globals';
import { Logger } from '@nestjs/common';

/** Collects what is logged under one context, at any level, in each test of the file. */
export function loggedLines(context: string) {
  const lines: string[] = [];
  beforeEach(() => {
    lines.length = 0;
    for (const level of ['log', 'warn', 'error'] as const) {
      jest.spyOn(Logger.prototype, level).mockImplementation(function (this: any, message) {
        if (this.context === context) lines.push(message);
      });
    }
  });
  afterEach(() => jest.restoreAllMocks());
  return lines;
}
