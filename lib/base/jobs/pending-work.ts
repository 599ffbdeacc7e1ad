/** Counts the work that goes on outside the clock, so that a test on a virtual one knows when to wait. */
let count = 0;

export const pendingWorkCount = (): number => count;

export function trackWork<T>(work: Promise<T>): Promise<T> {
  count++;
  return work.finally(() => count--);
}
