import type { NodeAPI } from "node-red";
import type { Detection } from "../../lib/audio/detectors/extract";
import { isRecording } from "../../lib/audio/recordings/recording";
import { needScore } from "../../lib/measure/calibration/score";
import { readEvents } from "../../lib/measure/pairing/messages";
import { isRecord } from "../../lib/base/words";
import { defineLabNode, labelled } from "../shared/lab";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "note-match", SETTINGS, (_settings, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const recording = isRecording(msg.recording) ? msg.recording : undefined;
        const detections = (Array.isArray(msg.detections)
          ? msg.detections.filter(isRecord)
          : []) as unknown as Detection[];
        const tracks = readEvents(
          msg.payload,
          detections.map(({ name }) => name),
        );
        const { rows, evidence } = await job("listening", "matchNotes", {
          score: needScore(msg.score),
          tracks,
          recording,
          detections,
        });
        const heard = rows.filter(({ latency }) => latency !== null).length;
        finished(labelled(recording?.simulated ?? false, `${heard}/${rows.length}`), evidence.warnings);
        node.send(Object.assign(msg, { payload: rows, evidence: [evidence] }));
      }),
  }));
};
