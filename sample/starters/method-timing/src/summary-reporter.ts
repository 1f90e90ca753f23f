import { Logger, type OnApplicationShutdown } from '@nestjs/common';
import type { Timing, TimingReporter } from './timing-reporter.js';

/** Adds the calls up, and logs one line for each method at shutdown. */
export class SummaryReporter implements TimingReporter, OnApplicationShutdown {
  private readonly logger = new Logger('MethodTiming');
  private readonly totals = new Map<string, { calls: number; failures: number; sum: number; longest: number }>();

  report({ method, milliseconds, failed }: Timing): void {
    const total = this.totals.get(method) ?? { calls: 0, failures: 0, sum: 0, longest: 0 };
    total.calls += 1;
    total.failures += Number(failed);
    total.sum += milliseconds;
    total.longest = Math.max(total.longest, milliseconds);
    this.totals.set(method, total);
  }

  onApplicationShutdown(): void {
    for (const [method, { calls, failures, sum, longest }] of this.totals) {
      const durations = `mean ${(sum / calls).toFixed(1)} ms, longest ${longest.toFixed(1)} ms`;
      this.logger.log(`${method}: calls ${calls}, failed ${failures}, ${durations}`);
    }
    this.totals.clear();
  }
}
