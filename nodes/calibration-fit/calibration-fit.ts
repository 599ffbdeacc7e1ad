import type { NodeAPI } from "node-red";
import type { Source } from "../../lib/measure/calibration/calibrate";
import { checkMovesCsv } from "../../lib/measure/calibration/limits";
import { MECHBASS } from "../../lib/profiles/string-profile";
import { distrustIn, evidenceIn } from "../../lib/measure/evidence/evidence";
import { parse, text } from "../../lib/base/schema";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { quote } from "../../lib/base/words";
import { calibrationStore, savedVerdict } from "../shared/calibrations";
import { inDataFolder } from "../shared/folders";
import { profileOf } from "../shared/instrument";
import { defineLabNode, labelled } from "../shared/lab";
import { isSimulated, tableIn } from "../shared/measured";
import { SETTINGS } from "./settings";

async function sourceOf(RED: NodeAPI, msg: Message, file: string): Promise<Source> {
  const { payload, filename } = msg;
  const isBare =
    payload === undefined || payload === "" || typeof payload === "number" || commandWord({ payload }, ["import"]);
  // Windows' "Copy as path" adds quotation marks.
  if (isBare)
    return { path: inDataFolder(RED, parse(text("msg.filename"), filename ?? file).replace(/^"(.*)"$/, "$1")) };
  if (typeof payload === "string" || payload instanceof Uint8Array) {
    checkMovesCsv(payload);
    return { csv: payload };
  }
  const table = await tableIn(msg);
  if (table) return { table };
  throw new Error(`The payload must be measured moves, CSV text or "import", but it is ${quote(payload)}.`);
}

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "calibration-fit", SETTINGS, (settings, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const takes = evidenceIn(msg.evidence);
        const { profile, figures, isGood, rows, evidence } = await job("fitting", "calibrate", {
          source: await sourceOf(RED, msg, settings.file),
          instrument: takes.find(({ played }) => played)?.played?.instrument ?? profileOf(RED, settings) ?? MECHBASS,
          simulated: isSimulated(msg),
          at: new Date().toISOString(),
        });
        const store = calibrationStore(RED);
        const distrust = distrustIn(takes);
        const id = store.save({ ...profile, calibration: { ...profile.calibration, distrust } });
        const { simulated, summary = "" } = profile.calibration;
        const verdict = savedVerdict({ ...profile.calibration, distrust }, isGood);
        finished(labelled(simulated, distrust ? "unusable" : "saved"), [
          ...evidence.warnings,
          ...(distrust ? [verdict.text] : []),
        ]);
        node.send(
          Object.assign(msg, {
            payload: rows,
            simulated,
            calibration: { id, path: store.pathOf(id), summary, ...figures },
            evidence: [
              ...takes,
              {
                ...evidence,
                verdict,
                method: `${evidence.method ?? ""} The profile is "${id}.json", in the data folder's calibrations.`,
              },
            ],
          }),
        );
      }),
  }));
};
