/** A trial as it leaves the node, and as it comes back. */
import { basename } from "node:path";
import type { NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { nameOfTrial, type Trial } from "../../lib/measure/experiments/plan";
import type { RunFolder, SavedTrial } from "../../lib/measure/experiments/store";
import { isPairsPayload } from "../../lib/measure/pairing/messages";
import { evidenceIn, remark } from "../../lib/measure/evidence/evidence";
import type { Message } from "../../lib/play/routing/timed-output";
import { isRecord, quote } from "../../lib/base/words";
import { warningsIn } from "../shared/lab";

/** `ticket` tells the trial's result from that of a trial that was cancelled. */
export function trialMessage(RED: NodeAPI, trial: Trial, index: number, folder: RunFolder, ticket: string): Message {
  const msg: Message = { payload: "", sweep: ticket, factors: { ...trial.factors } };
  if (trial.files) msg.filename = trial.files.length > 1 ? trial.files : trial.files[0];
  // Every trial of a simulated rig has its own noise and jitter.
  else Object.assign(msg, { takeName: `${basename(folder.path)}/${nameOfTrial(trial)}`, simulate: { trial: index } });
  if (trial.channels) msg.trackChannels = { ...trial.channels };
  if (trial.methods) msg.trackMethods = structuredClone(trial.methods);
  for (const [property, value] of trial.sets) RED.util.setMessageProperty(msg, property, value, true);
  return msg;
}

function valuesIn(payload: unknown): unknown {
  if (isRecord(payload) && Array.isArray(payload.rows)) return payload.rows;
  if (isPairsPayload(payload) || Array.isArray(payload) || typeof payload === "number") return payload;
  throw new Error(`A trial must come back as pairs, numbers or rows, but its payload is ${quote(payload)}.`);
}

export function resultOf(msg: Message, trial: Trial, isSimulated: boolean): SavedTrial {
  const isLeftOut = typeof msg.leftOut === "string";
  // A forgotten cable must not run through a whole experiment, and leave its empty trials to be resumed.
  const counts = !trial.files && isPairsPayload(msg.payload) ? Object.entries(msg.payload.counts) : [];
  const [silent] = counts.find(([, { paired }]) => paired === 0) ?? [];
  if (silent !== undefined)
    throw new Error(
      `"${silent}" never answered in this trial. Check its cables and its gain, and start again to carry on.`,
    );
  const warnings = [
    ...warningsIn(msg),
    ...(typeof msg.leftOut === "string" ? [`Left out, because ${msg.leftOut}.`] : []),
  ];
  const added = Object.entries(isRecord(msg.factors) ? msg.factors : {}).map(([name, level]): [string, string] => [
    name,
    String(level),
  ]);
  return {
    factors: { ...trial.factors, ...Object.fromEntries(added) },
    ...(!isLeftOut && { payload: valuesIn(msg.payload) }),
    simulated: isSimulated || (isRecording(msg.recording) && msg.recording.simulated),
    evidence: [...evidenceIn(msg.evidence), ...(warnings.length > 0 ? [remark({ warnings })] : [])],
  };
}
