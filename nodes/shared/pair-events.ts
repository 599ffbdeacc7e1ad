/** Pairs the events in a message, in a thread. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Detection } from "../../lib/audio/detectors/extract";
import { isRecording } from "../../lib/audio/recordings/recording";
import { isRecord } from "../../lib/base/words";
import type { Evidence } from "../../lib/measure/evidence/evidence";
import { eachTrack, pairsPayload, type PairsPayload, withGaps } from "../../lib/measure/pairing/messages";
import type { Events, Pairing, Pairs } from "../../lib/measure/pairing/pair";
import type { Message } from "../../lib/play/routing/timed-output";
import type { Turn } from "./lab";

/** A long take's lists are copied one at a time, so that other flows get their turn between them. */
async function aTurnEach<T, U>(items: Iterable<T>, make: (item: T) => U): Promise<U[]> {
  const made: U[] = [];
  for (const item of items) {
    made.push(make(item));
    await nextTurn();
  }
  return made;
}

/** `labelled` are tracks that stand in for the payload's. */
export async function pairEvents(
  msg: Message,
  pairingOf: (trackNames: string[]) => Pairing,
  { job, signal }: Turn,
  labelled?: Events[],
): Promise<{ payload: PairsPayload; pairs: Pairs; evidence: Evidence }> {
  const recording = isRecording(msg.recording) ? msg.recording : undefined;
  const detections = (Array.isArray(msg.detections) ? msg.detections.filter(isRecord) : []) as unknown as Detection[];
  const order = detections.map(({ name }) => name);
  const tracks = labelled ?? (await aTurnEach(eachTrack(msg.payload, order), (track) => track));
  const pairing = pairingOf(tracks.map(({ name }) => name));
  const { pairs, evidence } = await job("pairing", "pair", { tracks, pairing, recording, detections });
  const measures = await aTurnEach(pairs.measures, ([name, values]) => [name, withGaps(values)] as const);
  signal.throwIfAborted();
  const payload = { ...pairsPayload({ ...pairs, measures: new Map() }), measures: Object.fromEntries(measures) };
  return { payload, pairs, evidence };
}
