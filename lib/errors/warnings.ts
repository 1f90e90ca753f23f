import { Logger } from '@nestjs/common';

export const LOG_CONTEXT = 'AutoConfig';

/** Logs each warning of one application once. */
export class Warnings {
  readonly given = new Set<string>();

  readonly warn = (message: string): void => {
    if (this.given.size < this.given.add(message).size) new Logger(LOG_CONTEXT).warn(message);
  };
}
