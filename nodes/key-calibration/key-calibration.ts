import type { NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { quote } from "../../lib/base/words";
import { needKeyScore } from "../../lib/measure/calibration/keys/score";
import { distrustIn } from "../../lib/measure/evidence/evidence";
import { calibrationStore, savedVerdict } from "../shared/calibrations";
import { defineLabNode, labelled } from "../shared/lab";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "key-calibration", SETTINGS, ({ input, latencyMs }, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const recording = msg.payload;
        if (!isRecording(recording)) throw new Error(`The payload must be a recording, but it is ${quote(recording)}.`);
        const { profile, figures, isGood, rows, evidence } = await job("listening", "calibrateKeys", {
          score: needKeyScore(msg.score),
          recording,
          input: input - 1,
          latencyMs,
          at: new Date().toISOString(),
        });
        const store = calibrationStore(RED);
        const calibration = { ...profile.calibration, distrust: distrustIn([evidence]) };
        const id = store.save({ ...profile, calibration });
        const { simulated, summary, distrust } = calibration;
        const method = `${evidence.method ?? ""} The profile is "${id}.json", in the data folder's calibrations.`;
        finished(labelled(simulated, distrust ? "unusable" : "saved"), evidence.warnings);
        node.send(
          Object.assign(msg, {
            payload: rows,
            recording,
            simulated,
            calibration: { id, path: store.pathOf(id), summary, ...figures },
            evidence: [{ ...evidence, method, verdict: savedVerdict(calibration, isGood) }],
          }),
        );
      }),
  }));
};
