import type { NodeAPI } from "node-red";
import { limitedLog } from "../../lib/play/python/print-log";
import { startProcess } from "../../lib/play/python/process";
import { PythonFunction } from "../../lib/play/python/python-function";
import { findProgram } from "../../lib/play/python/script";
import { TimedOutput } from "../../lib/play/routing/timed-output";
import { eventLoopClock } from "../../lib/base/time/clock";
import { counted } from "../../lib/base/words";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "python-function", SETTINGS, (settings, { node, services, reporter }) => {
    const { durationMs, timeoutMs } = settings;
    const timedOutput = new TimedOutput(services, node.id, (msg) => node.send(msg));
    const runner = {
      findProgram: () => findProgram(settings, inDataFolder(RED, ".")),
      startProcess,
      clock: eventLoopClock,
      hangMs: durationMs + timeoutMs,
    };
    let canRun = true;
    let staleNotes = 0;
    const script = new PythonFunction(
      { durationMs, clock: services.clock, runner },
      {
        pass: (msg) => timedOutput.pass(msg),
        print: limitedLog(eventLoopClock, (line) => node.log(line)),
        loading: () => reporter.status("yellow", "loading", "ring"),
        ready() {
          canRun = true;
          reporter.status("grey", `adds ${durationMs} ms`, "ring");
        },
        cannotRun(why) {
          canRun = false;
          reporter.status("red", "cannot run", "ring");
          reporter.errorOften("load", why);
        },
        ran(runMs, overrun) {
          if (overrun) reporter.warnOften("overrun", overrun);
          reporter.status(overrun ? "yellow" : "green", overrun ? "overrun" : `ran in ${runMs.toFixed(1)} ms`);
        },
        failed(why, msg, isShared) {
          if (isShared) reporter.errorOften("dropped", why, msg);
          else reporter.error(why, msg);
          if (canRun) reporter.status("red", /^Line \d+/.exec(why)?.[0].replace("Line", "error, line") ?? "error");
        },
        lost(report, msg) {
          reporter.status("red", "stopped", "ring");
          reporter.error(report, msg);
        },
        stale(count) {
          staleNotes += count;
          reporter.alert("yellow", "dropped stale notes");
          reporter.errorOften(
            "stale",
            `${counted(staleNotes, "note")} so far went stale while the script hung or restarted, and went unplayed rather than all at once.`,
          );
        },
      },
    );

    return {
      cost: { mode: "fixed", durationMs, deviceMs: 0 },
      // Only now can Catch nodes hear why a script does not load.
      deployed: () => script.start(),
      input: (msg) => new Promise((done) => script.take(msg, done)),
      waiting: () => timedOutput.waiting,
      cancel() {
        script.cancel();
        timedOutput.cancel();
      },
      close: () => script.close(),
    };
  });
};
