import { ExceptionHandler } from '@nestjs/core/errors/exception-handler.js';

let silenced = 0;
// eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
const { handle } = ExceptionHandler.prototype;

/** Keeps Nest from logging, with its stack, an error that the caller is about to explain itself. */
export async function silenceExceptionLog<T>(work: () => Promise<T>): Promise<T> {
  if (silenced++ === 0) ExceptionHandler.prototype.handle = (): void => undefined;
  try {
    return await work();
  } finally {
    if (--silenced === 0) ExceptionHandler.prototype.handle = handle;
  }
}
