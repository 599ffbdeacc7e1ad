import type { Clock } from "./clock";

/** Rejects with the signal's reason as soon as it is aborted. */
export async function pause(clock: Clock, waitMs: number, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  if (waitMs <= 0) return;
  await new Promise<void>((resolve) => {
    const end = (): void => {
      cancel();
      signal.removeEventListener("abort", end);
      resolve();
    };
    const cancel = clock.setTimer(clock.nowMs() + waitMs, end);
    signal.addEventListener("abort", end);
  });
  signal.throwIfAborted();
}
