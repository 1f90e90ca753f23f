import { Logger } from '@nestjs/common';
import type { Timing, TimingReporter } from './timing-reporter.js';

/** Logs each call that takes at least `threshold` milliseconds. */
export class CallReporter implements TimingReporter {
  private readonly logger = new Logger('MethodTiming');

  constructor(private readonly threshold: number) {}

  report({ method, milliseconds, failed }: Timing): void {
    if (milliseconds < this.threshold) return;
    this.logger.log(`${method} ${failed ? 'failed after' : 'took'} ${milliseconds.toFixed(1)} ms`);
  }
}
