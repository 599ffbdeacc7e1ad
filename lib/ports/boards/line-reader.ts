/** Longer than anything that the firmware says. Another sketch may never end a line at all. */
export const LINE_LIMIT_CHARS = 256;

const [TICK, LINE_FEED, RETURN] = [0x2e, 0x0a, 0x0d];

/** Splits what a board says into lines, and the dots before a line that each stand for a trigger. */
export class LineReader {
  private line = "";
  private skipping = false;

  constructor(
    private readonly onLine: (line: string) => void,
    private readonly onTicks: (count: number) => void,
  ) {}

  /** What has come since the last line ended. */
  get unfinished(): string {
    return this.line;
  }

  feed(bytes: Iterable<number>): void {
    let ticks = 0;
    for (const byte of bytes) {
      if (byte === TICK && this.line === "" && !this.skipping) {
        ticks++;
        continue;
      }
      if (ticks > 0) this.onTicks(ticks);
      ticks = 0;
      this.take(byte);
    }
    if (ticks > 0) this.onTicks(ticks);
  }

  private take(byte: number): void {
    const ends = byte === LINE_FEED || byte === RETURN;
    if (!ends && !this.skipping) this.line += byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "?";
    if (!ends && this.line.length < LINE_LIMIT_CHARS) return;
    // A line that reaches the limit is passed on as it is, and the rest of it is dropped.
    const { line } = this;
    this.line = "";
    this.skipping = !ends;
    if (line !== "") this.onLine(line);
  }
}
