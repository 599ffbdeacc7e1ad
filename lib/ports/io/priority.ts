import { execFileSync } from "node:child_process";
import { setPriority } from "node:os";

/** Below the kernel's interrupt threads (50), which have to carry the bytes that this process sends. */
const FIFO_PRIORITY = 40;

/** Node has no call for this. chrt changes the main thread only, which is the one that keeps time. */
function realTime(): void {
  const args = ["--fifo", "--reset-on-fork", "--pid", String(FIFO_PRIORITY), String(process.pid)];
  execFileSync("chrt", args, { stdio: "ignore" });
}

/** Windows takes this as its real-time class, or as high priority for an ordinary user. */
const highest = (): void => setPriority(-20);

/**
 * What to ask for, in turn, by the value of TUTTI_PRIORITY. The highest ordinary priority comes first by default:
 * behind a real-time writer, the kernel thread that carries the bytes on is more often left waiting for a busy core.
 */
const WISHES: Record<string, (() => void)[] | undefined> = {
  realtime: [realTime, highest],
  normal: [],
};

/** Asks for a higher priority. Every request may be refused, and the work goes on. */
export function raisePriority(): void {
  for (const ask of WISHES[process.env.TUTTI_PRIORITY ?? ""] ?? [highest, realTime]) {
    try {
      ask();
      return;
    } catch {
      // An ordinary user may only lower a priority.
    }
  }
}
