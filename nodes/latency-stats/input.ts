/** What a message brings to latency-stats. */
import type { NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { locate } from "../../lib/base/file-names";
import { type Evidence, evidenceIn } from "../../lib/measure/evidence/evidence";
import type { Message } from "../../lib/play/routing/timed-output";
import type { StatsInput } from "../../lib/measure/stats/job";
import { unitIn } from "../../lib/measure/table/cells";
import { roleOf } from "../../lib/measure/table/columns";
import { pack } from "../../lib/measure/table/input";
import { MOST_COLUMNS } from "../../lib/measure/table/sheet";
import { TRIAL } from "../../lib/measure/table/table";
import { isRecord, quote } from "../../lib/base/words";
import { parse } from "../../lib/base/schema";
import { inDataFolder } from "../shared/folders";
import { fileNamed } from "../shared/measured";
import { orFallback } from "../shared/settings";
import { SETTINGS } from "./settings";

export function factorsOf({ factors = {} }: Message): Record<string, string> {
  const entries = isRecord(factors) ? Object.entries(factors) : [];
  if (!isRecord(factors) || entries.some(([, level]) => !["string", "number", "boolean"].includes(typeof level))) {
    throw new Error(
      `msg.factors must name a level for each factor, such as { "device": "A" }, but it is ${quote(factors)}.`,
    );
  }
  if (entries.length > MOST_COLUMNS)
    throw new Error(`msg.factors has more than ${MOST_COLUMNS} factors, which is the limit.`);
  // "Trial" and "repetition" mean here what they mean in a CSV header.
  return Object.fromEntries(
    entries.map(([name, level]) => [roleOf(name) === TRIAL ? TRIAL : name.trim(), String(level).trim()]),
  );
}

export interface Read {
  input: StatsInput;
  takes: Evidence[];
}

export async function readInput(
  RED: NodeAPI,
  msg: Message,
  factors: Record<string, string>,
  usualUnit: string,
): Promise<Read> {
  const given = orFallback({ ...SETTINGS.unit, fallback: usualUnit }, msg.unit);
  const unit = (typeof given === "string" && unitIn(given.trim())) || parse(SETTINGS.unit.field, given);
  const name = fileNamed(msg);
  const packed =
    name === undefined
      ? await pack(msg.payload)
      : {
          kind: "file" as const,
          path: locate(inDataFolder(RED, "."), name),
        };
  const simulated =
    msg.topic === "simulated" || msg.simulated === true || (isRecording(msg.recording) && msg.recording.simulated);
  return {
    input: { packed, factors, simulated, ...(unit !== "auto" && { unit }) },
    takes: evidenceIn(msg.evidence).map((take) => ({ ...take, factors: { ...take.factors, ...factors } })),
  };
}
