import type { NodeAPI } from "node-red";
import { limitedLog } from "../../lib/play/python/print-log";
import { startProcess } from "../../lib/play/python/process";
import { PythonFunction } from "../../lib/play/python/python-function";
import { findProgram } from "../../lib/play/python/script";
import { Outlet } from "../../lib/play/routing/timed-output";
import { eventLoopClock } from "../../lib/base/time/clock";
import { counted } from "../../lib/base/words";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "python-function", SETTINGS, (settings, { node, stage, voice }) => {
    const { durationMs, timeoutMs } = settings;
    const outlet = new Outlet(stage, node.id, (msg) => node.send(msg));
    const runner = {
      findProgram: () => findProgram(settings, inDataFolder(RED, ".")),
      startProcess,
      clock: eventLoopClock,
      hangMs: durationMs + timeoutMs,
    };
    let canRun = true;
    let staleNotes = 0;
    const script = new PythonFunction(
      { durationMs, clock: stage.clock, runner },
      {
        pass: (msg) => outlet.pass(msg),
        print: limitedLog(eventLoopClock, (line) => node.log(line)),
        loading: () => voice.status("yellow", "loading", "ring"),
        ready() {
          canRun = true;
          voice.status("grey", `adds ${durationMs} ms`, "ring");
        },
        cannotRun(why) {
          canRun = false;
          voice.status("red", "cannot run", "ring");
          voice.errorOften("load", why);
        },
        ran(runMs, overrun) {
          if (overrun) voice.warnOften("overrun", overrun);
          voice.status(overrun ? "yellow" : "green", overrun ? "overrun" : `ran in ${runMs.toFixed(1)} ms`);
        },
        failed(why, msg, isShared) {
          if (isShared) voice.errorOften("dropped", why, msg);
          else voice.error(why, msg);
          if (canRun) voice.status("red", /^Line \d+/.exec(why)?.[0].replace("Line", "error, line") ?? "error");
        },
        lost(report, msg) {
          voice.status("red", "stopped", "ring");
          voice.error(report, msg);
        },
        stale(count) {
          staleNotes += count;
          voice.alert("yellow", "dropped stale notes");
          voice.errorOften(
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
      waiting: () => outlet.waiting,
      cancel() {
        script.cancel();
        outlet.cancel();
      },
      close: () => script.close(),
    };
  });
};
