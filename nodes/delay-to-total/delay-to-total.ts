import type { NodeAPI } from "node-red";
import { TimedOutput } from "../../lib/play/routing/timed-output";
import { Padding } from "../../lib/play/routing/padding";
import { readTiming } from "../../lib/base/time/timing";
import { defineNode } from "../shared/define";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "delay-to-total", SETTINGS, (cost, { node, services, reporter }) => {
    const padding = new Padding(node.id, cost, () => services.latencies);
    const timedOutput = new TimedOutput(services, node.id, (msg) => node.send(msg));
    let usedMs: number | undefined;

    const show = (problem: string | undefined): void => {
      if (problem) reporter.status("red", "total too short", "ring");
      else
        reporter.status(
          "green",
          `${cost.mode} ${Math.round(padding.durationMs)} ms`,
          usedMs === undefined ? "ring" : "dot",
        );
    };

    return {
      cost,
      deployed() {
        // With a shorter total, a note-off could overtake its note-on and leave it sounding.
        if (usedMs !== undefined && usedMs !== padding.durationMs) {
          services.stop(node.id);
          usedMs = undefined;
        }
        const problem = padding.check();
        if (problem) reporter.error(problem);
        show(problem);
      },
      input(msg) {
        const { timing, problem, notice } = padding.pad(readTiming(msg.timing, services.clock.nowMs()));
        usedMs = padding.durationMs;
        if (problem) reporter.errorOften("short", problem, { ...msg });
        if (notice) reporter.warnOften("raised", notice);
        timedOutput.pass({ ...msg, timing });
        show(problem);
      },
      waiting: () => timedOutput.waiting,
      cancel: () => timedOutput.cancel(),
    };
  });
};
