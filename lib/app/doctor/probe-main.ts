/** A process that keeps time as the I/O process does, for as many ms as it is told, and reports how late it woke. */
import { seededNormal } from "../../base/random";
import { preciseClock } from "../../base/time/precise-clock";
import { keepTime } from "../../ports/io/keep-time";
import type { Wakes } from "./probe";

/** Time to measure the system's tick. */
const SETTLE_MS = 300;

const wakes: Wakes = { priority: keepTime(), lateMs: [] };
const normal = seededNormal(1);
const endMs = preciseClock.nowMs() + Number(process.argv[2]);

function wakeAt(dueMs: number): void {
  preciseClock.setTimer(dueMs, () => {
    wakes.lateMs.push(preciseClock.nowMs() - dueMs);
    // Uneven gaps fall on no grid that the scheduler might share.
    if (dueMs < endMs) wakeAt(dueMs + Math.max(3, 10 + 3 * normal()));
    else process.send?.(wakes, () => process.exit(0));
  });
}

process.on("disconnect", () => process.exit(0));
wakeAt(preciseClock.nowMs() + SETTLE_MS);
