import { byteMs, type Edge, toEdges } from "../../midi/uart";

/** A wire that rests high. It holds its edges in order of time, including those still to come. */
export class Wire {
  private edges: Edge[] = [];
  private freeMs = -Infinity;

  /** When the last thing put on it ends. */
  get busyUntilMs(): number {
    return this.freeMs;
  }

  add(edge: Edge): void {
    const last = this.edges.at(-1);
    if (edge.high === (last?.high ?? true)) return;
    this.edges.push(last && edge.atMs < last.atMs ? { ...edge, atMs: last.atMs } : edge);
    this.freeMs = Math.max(this.freeMs, edge.atMs);
  }

  /** Sends a byte at `startMs`, or as soon after it as the wire is free. */
  send(byte: number, baud: number, startMs: number): void {
    const fromMs = Math.max(startMs, this.freeMs);
    for (const edge of toEdges([byte], baud, fromMs)) this.add(edge);
    this.freeMs = fromMs + byteMs(baud);
  }

  isHigh(atMs: number): boolean {
    const next = this.indexAfter(atMs);
    return next === 0 || this.edges[next - 1]?.high === true;
  }

  nextFallMs(afterMs: number): number {
    const next = this.indexAfter(afterMs);
    const fall = this.edges[next]?.high ? this.edges[next + 1] : this.edges[next];
    return fall?.atMs ?? Infinity;
  }

  /** Frees the memory of edges before `beforeMs`, once they are the greater part. */
  forget(beforeMs: number): void {
    const stale = this.indexAfter(beforeMs) - 1;
    if (stale > this.edges.length / 2) this.edges = this.edges.slice(stale);
  }

  private indexAfter(atMs: number): number {
    let [low, high] = [0, this.edges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.edges[middle]?.atMs ?? Infinity) > atMs) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
