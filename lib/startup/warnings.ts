import { Logger } from '@nestjs/common';

export const LOG_CONTEXT = 'AutoConfig';

/** Logs each warning of one application once. */
export function warnings(): (message: string) => void {
  const seen = new Set<string>();
  return (message) => {
    if (seen.size < seen.add(message).size) new Logger(LOG_CONTEXT).warn(message);
  };
}
