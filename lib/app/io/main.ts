/** The I/O process. */
import { eventLoopClock } from "../../base/time/clock";
import { preciseClock } from "../../base/time/precise-clock";
import { Batcher } from "../../ports/batcher";
import { Engine } from "../../ports/io/engine";
import { keepTime } from "../../ports/io/keep-time";
import type { Report, Request } from "../../ports/io/protocol";
import { mqttTransports } from "../../ports/mqtt/transport";
import { oscTransports } from "../../ports/osc/transport";
import { allTransports } from "../../ports/transports";
import { simulatedTransports } from "../../sim/devices/transport";

const LONGEST_GOODBYE_MS = 2000;
/** More input is expected while it comes thick and fast, and after a message that is being measured. */
const LISTEN_MS = { afterInput: 5, forEcho: 2000 };

let unread = 0;
// With a callback, reports that meet a closed channel are no error.
const reports = new Batcher<Report>({ singles: 1, most: 100, later: setImmediate }, (batch) =>
  process.send?.(batch, undefined, undefined, () => (unread -= batch.length)),
);

const engine = new Engine({
  clock: preciseClock,
  chores: eventLoopClock,
  openTransport: allTransports({
    simulated: simulatedTransports(preciseClock),
    osc: oscTransports(eventLoopClock),
    mqtt: mqttTransports(eventLoopClock),
  }),
  report(report) {
    if (report.event === "input") preciseClock.listenUntil(preciseClock.nowMs() + LISTEN_MS.afterInput);
    unread++;
    reports.add(report);
  },
  unread: () => unread,
});

function exit(code: number): void {
  setTimeout(() => process.exit(code), LONGEST_GOODBYE_MS);
  void engine.close().finally(() => process.exit(code));
}

keepTime();
process.on("message", (requests: Request[]) => {
  for (const request of requests) {
    if (request.op === "send" && request.stamped) preciseClock.listenUntil(request.dueMs + LISTEN_MS.forEcho);
    engine.request(request);
  }
});
// The channel closes however Node-RED ends, even by SIGKILL.
process.on("disconnect", () => exit(0));
if (!process.connected) exit(0);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => exit(0));
process.on("uncaughtException", (error) => {
  console.error(error.message);
  exit(1);
});
