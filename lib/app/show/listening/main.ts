/** The listening process. */
import { constants, setPriority } from "node:os";
import { soundSystem } from "../../../audio/live/platform";
import { eventLoopClock } from "../../../base/time/clock";
import { messageOf } from "../../../base/words";
import type { Report, Request } from "./protocol";
import { ListeningSession } from "./session";

// With a callback, a report that meets a closed channel is no error.
const report = (report: Report): void => void process.send?.(report, undefined, undefined, () => undefined);
const session = new ListeningSession({ system: soundSystem, clock: eventLoopClock, report });

function leave(): void {
  session.close();
  process.exit(0);
}

try {
  setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It is already lower, and may not rise.
}
process.on("message", (request: Request) => session.request(request));
// The channel closes however Node-RED ends, even by SIGKILL.
process.on("disconnect", leave);
if (!process.connected) leave();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, leave);
process.on("uncaughtException", (error) => report({ type: "failed", message: messageOf(error) }));
