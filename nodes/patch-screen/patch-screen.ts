import type { NodeAPI } from "node-red";
import type { Detection } from "../../lib/audio/detectors/extract";
import { isRecording } from "../../lib/audio/recordings/recording";
import { programName } from "../../lib/midi/programs";
import { readEvents } from "../../lib/measure/pairing/messages";
import { toNumber } from "../../lib/base/schema";
import { isRecord } from "../../lib/base/words";
import { defineLabNode, labelled } from "../shared/lab";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "patch-screen", SETTINGS, ({ leastDb, generalMidi }, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const { recording, factors } = msg;
        const [trigger, audio] = (Array.isArray(msg.detections) ? msg.detections : []) as (Detection | undefined)[];
        if (!isRecording(recording) || !trigger || !audio) {
          throw new Error(
            "The message must come from an onset-extract node with two tracks: the trigger, then the audio.",
          );
        }
        const triggersMs = readEvents(msg.payload, [trigger.name])[0]?.onsets ?? new Float64Array();
        if (triggersMs.length === 0) throw new Error(trigger.note ?? `The track "${trigger.name}" has no events.`);
        const patch = generalMidi && isRecord(factors) && programName(toNumber(factors.program));
        if (patch) msg.factors = { ...factors, patch };

        const leftOut = await job("listening", "screen", { recording, triggersMs, audio, leastDb });
        finished(
          labelled(recording.simulated, leftOut ? "left out" : "kept"),
          leftOut ? [`${patch ? `"${patch}"` : "The patch"} is left out, because ${leftOut}.`] : [],
        );
        node.send(leftOut ? [null, Object.assign(msg, { leftOut })] : [msg, null]);
      }),
  }));
};
