import { fork } from "node:child_process";
import { errorFrom } from "../../base/jobs/serialised-error";
import type { Take, TakeEvents, TakePlan } from "../recordings/take";
import type { Report, Request, SoundCard } from "./protocol";

export type { SoundCard };

/** Past its last few buffers, a stopped take only has the disk to wait for. */
const LONGEST_STOP_MS = 30_000;

/** Records in a process of its own, which a stalled flow cannot starve and whose crash cannot harm Node-RED. */
export function recordLive(card: SoundCard, plan: TakePlan, events: TakeEvents): Take {
  const child = fork(require.resolve("./record-main"), {
    execArgv: [],
    // Unlike JSON, this carries an `until` of Infinity.
    serialization: "advanced",
    // After a device error decibri can print without end, and it aborts the process when a pipe is full.
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const request = (request: Request): void => {
    // A closed channel is reported once, by "close".
    if (child.connected) child.send(request, () => undefined);
  };

  const finished = new Promise<string[]>((resolve, reject) => {
    let warnings: string[] = [];
    let hasStarted = false;
    let last: Report | undefined;
    let lastWords = "";
    const settle = (cause: string): void => {
      if (last?.type === "finished") resolve(warnings);
      else if (last?.type === "failed") reject(errorFrom(last));
      else if (hasStarted) resolve([...warnings, `The recording ended early, because its process crashed (${cause}).`]);
      else reject(new Error(`The recording process crashed before it began (${cause}). Try again, or another input.`));
    };
    child.on("message", (report: Report) => {
      if (report.type === "finished" || report.type === "failed") last = report;
      if (report.type === "finished" && report.unsaved) events.unsaved?.(report.unsaved);
      if (report.type === "crashed") lastWords = report.message;
      if (report.type === "warnings") warnings = report.warnings;
      if (report.type === "levels") events.levels(report.peaks, report.elapsedMs);
      if (report.type !== "started") return;
      hasStarted = true;
      events.started();
    });
    child.on("error", (error) => settle(error.message));
    child.on("close", (code, signal) => settle(signal ?? (lastWords || `exit code ${String(code)}`)));
  });

  request({ type: "record", card, plan });
  return {
    finished,
    stop() {
      request({ type: "stop" });
      setTimeout(() => child.kill("SIGKILL"), LONGEST_STOP_MS).unref();
    },
  };
}
