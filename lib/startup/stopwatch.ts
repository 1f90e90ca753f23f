/** Times the phases of one start-up, for `--debug`. */
export class Stopwatch {
  private readonly laps: [label: string, milliseconds: number][] = [];
  private readonly parts: [label: string, milliseconds: number][] = [];
  private last = performance.now();

  /** Ends a phase. */
  lap(label: string): void {
    const now = performance.now();
    this.laps.push([label, now - this.last], ...this.parts.splice(0));
    this.last = now;
  }

  /** Notes a part of the phase that is under way. */
  part(label: string, milliseconds: number): void {
    this.parts.push([`  ${label}`, milliseconds]);
  }

  toString(): string {
    const lines = this.laps.map(([label, milliseconds]) => `${milliseconds.toFixed(1).padStart(8)} ms  ${label}`);
    return ['Time', '----', ...lines].join('\n');
  }
}
