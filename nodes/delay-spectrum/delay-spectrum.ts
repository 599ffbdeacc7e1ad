import type { NodeAPI } from "node-red";
import { needRecording } from "../../lib/audio/recordings/recording";
import { readSignal } from "../../lib/audio/signals/stimulus";
import { isRecord } from "../../lib/base/words";
import { defineLabNode, labelled } from "../shared/lab";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(
    RED,
    "delay-spectrum",
    SETTINGS,
    ({ stimulusChannel, responseChannel, order: setOrder }, { node, inTurn, finished }) => {
      if (stimulusChannel === responseChannel)
        throw new Error("The stimulus and the response must be on different channels.");
      return {
        input: (msg) =>
          inTurn(async ({ job }) => {
            const recording = needRecording(msg.payload);
            const order =
              isRecord(msg.stimulus) && msg.stimulus.signal === "golay" ? readSignal(msg.stimulus).order : setOrder;
            const { spectrum, evidence, warnings } = await job("correlating", "spectrum", {
              recording,
              order,
              stimulusChannel,
              responseChannel,
            });
            finished(labelled(recording.simulated, `${spectrum.delayMs.toPrecision(4)} ms`), warnings);
            node.send(Object.assign(msg, { payload: spectrum, recording, evidence: [evidence] }));
          }),
      };
    },
  );
};
