import { setImmediate as nextTurn } from "node:timers/promises";
import type { NodeAPI } from "node-red";
import type { Detection } from "../../lib/audio/detectors/extract";
import { isRecording } from "../../lib/audio/recordings/recording";
import { measuresFor } from "../../lib/measure/pairing/measures";
import { eachTrack, pairsPayload, withGaps } from "../../lib/measure/pairing/messages";
import type { Pairing } from "../../lib/measure/pairing/pair";
import { parse } from "../../lib/base/schema";
import { isRecord, shortCount } from "../../lib/base/words";
import { defineLabNode, labelled } from "../shared/lab";
import { SETTINGS } from "./settings";

function readBaseline(given: unknown): Pairing["baselineMs"] {
  const read = (value: unknown): number => parse(SETTINGS.baselineMs.field, value);
  return isRecord(given)
    ? Object.fromEntries(Object.entries(given).map(([name, value]) => [name, read(value)]))
    : read(given);
}

/** A long take's lists are copied one at a time, so that other flows get their turn between them. */
async function aTurnEach<T, U>(items: Iterable<T>, make: (item: T) => U): Promise<U[]> {
  const made: U[] = [];
  for (const item of items) {
    made.push(make(item));
    await nextTurn();
  }
  return made;
}

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "onset-pair", SETTINGS, (settings, { node, inTurn, finished }) => {
    const { preset, earliestMs, latestMs, stepMs, dropFirst } = settings;
    if ((earliestMs ?? -Infinity) >= (latestMs ?? Infinity)) throw new Error("The window must start before it ends.");
    return {
      input: (msg) =>
        inTurn(async ({ job, signal }) => {
          const recording = isRecording(msg.recording) ? msg.recording : undefined;
          const detections = (Array.isArray(msg.detections)
            ? msg.detections.filter(isRecord)
            : []) as unknown as Detection[];
          const order = detections.map(({ name }) => name);
          const tracks = await aTurnEach(eachTrack(msg.payload, order), (track) => track);
          const pairing = {
            measures: measuresFor(
              preset,
              settings.measures,
              tracks.map(({ name }) => name),
            ),
            ...{ earliestMs, latestMs, stepMs, dropFirst },
            baselineMs: readBaseline(msg.baselineMs ?? settings.baselineMs),
            bufferSamples: parse(SETTINGS.bufferSamples.field, msg.bufferSamples ?? settings.bufferSamples),
          };
          const { pairs, evidence } = await job("pairing", "pair", { tracks, pairing, recording, detections });
          const measures = await aTurnEach(pairs.measures, ([name, values]) => [name, withGaps(values)] as const);
          const payload = {
            ...pairsPayload({ ...pairs, measures: new Map() }),
            measures: Object.fromEntries(measures),
          };
          signal.throwIfAborted();
          const paired = Math.min(pairs.timeMs.length, ...[...pairs.counts.values()].map((count) => count.paired));
          finished(
            labelled(recording?.simulated ?? false, `${shortCount(paired)}/${shortCount(pairs.timeMs.length)}`),
            pairs.warnings,
          );
          node.send(Object.assign(msg, { payload, evidence: [evidence] }));
        }),
    };
  });
};
