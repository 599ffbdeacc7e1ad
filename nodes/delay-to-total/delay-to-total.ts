import type { NodeAPI } from "node-red";
import { Outlet } from "../../lib/play/routing/timed-output";
import { Padding } from "../../lib/play/routing/padding";
import { readTiming } from "../../lib/base/time/timing";
import { defineNode } from "../shared/define";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "delay-to-total", SETTINGS, (cost, { node, stage, voice }) => {
    const padding = new Padding(node.id, cost, () => stage.latencies);
    const outlet = new Outlet(stage, node.id, (msg) => node.send(msg));
    let usedMs: number | undefined;

    const show = (problem: string | undefined): void => {
      if (problem) voice.status("red", "total too short", "ring");
      else
        voice.status(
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
          stage.stop(node.id);
          usedMs = undefined;
        }
        const problem = padding.check();
        if (problem) voice.error(problem);
        show(problem);
      },
      input(msg) {
        const { timing, problem, notice } = padding.pad(readTiming(msg.timing, stage.clock.nowMs()));
        usedMs = padding.durationMs;
        if (problem) voice.errorOften("short", problem, { ...msg });
        if (notice) voice.warnOften("raised", notice);
        outlet.pass({ ...msg, timing });
        show(problem);
      },
      waiting: () => outlet.waiting,
      cancel: () => outlet.cancel(),
    };
  });
};
