export interface Timing {
  /** Such as `OrderService.findAll`. */
  readonly method: string;
  readonly milliseconds: number;
  /** Whether it threw, or its promise was rejected. */
  readonly failed: boolean;
}

/** Where timings go. The default writes to Nest's log; provide the token yourself to send them elsewhere. */
export abstract class TimingReporter {
  abstract report(timing: Timing): void;
}
