import type { NodeAPI } from "node-red";
import { commandWord } from "../../lib/play/routing/command-word";
import { Stream } from "../../lib/measure/stats/stream";
import { isSingle } from "../../lib/measure/table/input";
import { defineLabNode } from "../shared/lab";
import { fileNamed } from "../shared/measured";
import { analysisFor } from "./analysis";
import { Batches } from "./batches";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "latency-stats", SETTINGS, (settings, context) => {
    const analyse = analysisFor(RED, settings, context);
    const batches = new Batches(context.inTurn);
    let stream = new Stream();

    return {
      async input(msg) {
        if (msg.reset !== undefined || commandWord(msg, ["reset"])) {
          stream = new Stream();
          batches.seal();
          context.reporter.status("grey", "reset", "ring");
          return;
        }
        if (!settings.running && (fileNamed(msg) !== undefined || !isSingle(msg.payload))) {
          batches.seal();
          return context.inTurn((turn) => analyse([msg], undefined, turn));
        }
        const into = stream;
        return batches.add(msg, (messages, turn) => analyse(messages, into, turn));
      },
      abandon: () => batches.seal(),
    };
  });
};
