import type { NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { locate } from "../../lib/base/file-names";
import { readSmallFile } from "../../lib/base/files";
import { parse } from "../../lib/base/schema";
import { decodeText } from "../../lib/base/text";
import { isRecord, shortCount } from "../../lib/base/words";
import { describeLabels, LABELS_LIMIT_BYTES, ONE_LABEL_TRACK, readLabels } from "../../lib/measure/pairing/labels";
import { measuresFor } from "../../lib/measure/pairing/measures";
import type { Events, Pairing } from "../../lib/measure/pairing/pair";
import type { Message } from "../../lib/play/routing/timed-output";
import { inDataFolder } from "../shared/folders";
import { defineLabNode, labelled } from "../shared/lab";
import { fileNamed } from "../shared/measured";
import { pairEvents } from "../shared/pair-events";
import { SETTINGS } from "./settings";

function readBaseline(given: unknown): Pairing["baselineMs"] {
  const read = (value: unknown): number => parse(SETTINGS.baselineMs.field, value);
  return isRecord(given)
    ? Object.fromEntries(Object.entries(given).map(([name, value]) => [name, read(value)]))
    : read(given);
}

function labelsIn(RED: NodeAPI, msg: Message): Events[] | undefined {
  const name = fileNamed(msg);
  const given =
    name === undefined ? msg.payload : readSmallFile(locate(inDataFolder(RED, "."), name), LABELS_LIMIT_BYTES);
  if (given instanceof Uint8Array) return readLabels(decodeText(given.subarray(0, 2 * LABELS_LIMIT_BYTES + 4)));
  return typeof given === "string" && given.includes("\t") ? readLabels(given) : undefined;
}

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "onset-pair", SETTINGS, (settings, { node, inTurn, finished }) => {
    const { preset, earliestMs, latestMs, stepMs, dropFirst } = settings;
    if ((earliestMs ?? -Infinity) >= (latestMs ?? Infinity)) throw new Error("The window must start before it ends.");
    return {
      input: (msg) =>
        inTurn(async (turn) => {
          const labels = labelsIn(RED, msg);
          if (labels && labels.length < 2 && preset !== "custom") throw new Error(ONE_LABEL_TRACK);
          const pairingOf = (names: string[]): Pairing => ({
            measures: measuresFor(preset, settings.measures, names),
            ...{ earliestMs, latestMs, stepMs, dropFirst },
            baselineMs: readBaseline(msg.baselineMs ?? settings.baselineMs),
            bufferSamples: parse(SETTINGS.bufferSamples.field, msg.bufferSamples ?? settings.bufferSamples),
          });
          const { payload, pairs, evidence } = await pairEvents(msg, pairingOf, turn, labels);
          if (labels) evidence.method = describeLabels(labels);
          const paired = Math.min(pairs.timeMs.length, ...[...pairs.counts.values()].map((count) => count.paired));
          finished(
            labelled(
              isRecording(msg.recording) && msg.recording.simulated,
              `${shortCount(paired)}/${shortCount(pairs.timeMs.length)}`,
            ),
            pairs.warnings,
          );
          node.send(Object.assign(msg, { payload, evidence: [evidence] }));
        }),
    };
  });
};
