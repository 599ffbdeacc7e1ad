import type { Node, NodeAPI } from "node-red";
import { TimedOutput } from "../../lib/play/routing/timed-output";
import { Lengthening } from "../../lib/play/routing/lengthening";
import { metadataOf } from "../../lib/play/routing/metadata";
import { Padding } from "../../lib/play/routing/padding";
import { readTiming } from "../../lib/base/time/timing";
import { defineNode } from "../shared/define";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "delay-to-total", SETTINGS, (cost, { node, services, reporter }) => {
    const padding = new Padding(node.id, cost, () => services.latencies);
    const timedOutput = new TimedOutput(services, node.id, (msg) => node.send(msg));
    let usedMs: number | undefined;
    let lengthening = cost.shortestNoteMs > 0 ? new Lengthening(node.id, cost.shortestNoteMs) : undefined;

    const isBehind = (type: string): boolean =>
      [...services.wiring.upstream(node.id)].some((id) => (RED.nodes.getNode(id) as Node | null)?.type === type);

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
        if (cost.shortestNoteMs > 0 && isBehind("mechbass-dispatch")) {
          // A note-off that was put off here could damp its string's next note.
          lengthening = undefined;
          node.warn('"Least note" is not used behind a string robot\'s dispatcher. Set it in the dispatcher.');
        } else if (cost.shortestNoteMs > 0 && isBehind("key-dispatch")) {
          // It would break the limits that guard the coils.
          lengthening = undefined;
          node.warn('"Least note" is not used behind a key dispatch node. Set the shortest pulse in its instrument.');
        } else if (cost.shortestNoteMs > 0) lengthening ??= new Lengthening(node.id, cost.shortestNoteMs);
        const problem = padding.check();
        if (problem) reporter.error(problem);
        show(problem);
      },
      input(msg) {
        const { timing, problem, notice } = padding.pad(
          readTiming(msg.timing, services.clock.nowMs()),
          metadataOf(msg).mode,
        );
        usedMs = padding.durationMs;
        if (problem) reporter.errorOften("short", problem, { ...msg });
        if (notice) reporter.warnOften("raised", notice);
        const padded = { ...msg, timing };
        for (const one of lengthening?.apply(padded) ?? [padded]) timedOutput.pass(one);
        show(problem);
      },
      waiting: () => timedOutput.waiting,
      cancel() {
        lengthening?.clear();
        timedOutput.cancel();
      },
    };
  });
};
