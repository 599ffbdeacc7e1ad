const [SPAN_MS, SPANS] = [1000, 6];

/** Relates a sound card's clock to the computer's. Samples can be held up but never come early, so the promptest tell. */
export class CardClock {
  private readonly least: number[] = [];
  private span = -1;

  /** What to add to a time in the stream. */
  get offsetMs(): number {
    return Math.min(...this.least);
  }

  /** The stream up to `streamMs` had come by `arrivalMs`. */
  follow(streamMs: number, arrivalMs: number): void {
    const span = Math.floor(streamMs / SPAN_MS);
    const before = span === this.span ? this.least.pop() : undefined;
    this.span = span;
    if (this.least.push(Math.min(before ?? Infinity, arrivalMs - streamMs)) > SPANS) this.least.shift();
  }
}
