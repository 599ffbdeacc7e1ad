export interface BatchRules {
  /** How many items of a rush go on one by one, with no wait. */
  singles: number;
  /** The most that wait together. */
  most: number;
  /** Calls back when the rush is over, as `setImmediate` does. */
  later: (run: () => void) => unknown;
}

/**
 * Passes items on at once, until they come in a rush, and then in batches. Each write costs a system call, so a process
 * that has fallen behind catches up by making fewer. Real-time path.
 */
export class Batcher<T> {
  private gathered: T[] = [];
  private inRush = 0;

  constructor(
    private readonly rules: BatchRules,
    private readonly write: (items: T[]) => void,
  ) {}

  add(item: T): void {
    const count = this.gathered.push(item);
    if (this.inRush < this.rules.singles || count >= this.rules.most) this.flush();
    if (this.inRush++ === 0) this.rules.later(this.endRush);
  }

  flush(): void {
    const items = this.gathered;
    if (items.length === 0) return;
    this.gathered = [];
    this.write(items);
  }

  private readonly endRush = (): void => {
    this.inRush = 0;
    this.flush();
  };
}
