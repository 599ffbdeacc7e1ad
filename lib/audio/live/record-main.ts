/** The recording process. It makes one take, and exits. */
import { eventLoopClock } from "../../base/time/clock";
import { messageOf } from "../../base/words";
import { startDiskThread } from "./disk";
import { soundSystem } from "./platform";
import type { Report, Request } from "./protocol";
import { LiveRecorder } from "./session";

const LONGEST_GOODBYE_MS = 10_000;

let session: LiveRecorder | undefined;

function report(report: Report): void {
  // With a callback, a report that meets a closed channel is no error.
  process.send?.(report, undefined, undefined, () => {
    if (report.type === "finished" || report.type === "failed") process.exit(0);
    if (report.type === "crashed") process.exit(1);
  });
}

function leave(): void {
  if (!session) process.exit(0);
  session.stop();
  // Not process.exit, which would wait for a thread that a dead disk is holding.
  setTimeout(() => process.kill(process.pid, "SIGKILL"), LONGEST_GOODBYE_MS);
}

process.on("message", (request: Request) => {
  if (request.type === "stop") return session?.stop();
  try {
    session = new LiveRecorder(request.card, request.plan, {
      system: soundSystem(),
      clock: eventLoopClock,
      openDisk: startDiskThread(),
      report,
    });
  } catch (error) {
    report({ type: "failed", message: messageOf(error) });
  }
});
// The channel closes however Node-RED ends, even by SIGKILL.
process.on("disconnect", leave);
if (!process.connected) leave();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, leave);
process.on("uncaughtException", (error) => report({ type: "crashed", message: messageOf(error) }));
