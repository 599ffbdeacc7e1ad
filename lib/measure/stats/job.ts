import { type Progress, subProgress } from "../../base/jobs/progress";
import type { Unit } from "../table/cells";
import { chooseFactors, groupsOf, withoutIdentifiers } from "../table/groups";
import type { Packed } from "../table/input";
import { withPlainNames } from "../table/names";
import type { Reading } from "../table/sheet";
import { checkValues, joined, type Table, withFactors } from "../table/table";
import { unpack } from "../table/unpack";
import { messageOf } from "../../base/words";
import type { Doubt } from "../verdict";
import { analyse } from "./analyse";
import type { Options, Results } from "./results";

export interface StatsInput {
  packed: Packed;
  factors: Record<string, string>;
  simulated: boolean;
  /** Of values that name none. */
  unit?: Unit;
}

export interface StatsJob {
  /** What came before, in a running stream. */
  held?: Table;
  inputs: StatsInput[];
  keepLast?: number;
  reading: Reading;
  options: Options;
  /** Of what came before, and of the inputs' pairing. */
  doubts?: Doubt[];
  /** The budget is for events that may be early or late, so the order of two tracks is no matter. */
  isEitherWay?: boolean;
  /** Negative values are no sign of a mistake, or their pairing has been checked. */
  mayBeEarly?: boolean;
}

export interface StatsOutcome {
  /** For each input, why it could not be read. One bad message in a stream does not spoil the others. */
  problems: (string | undefined)[];
  analysed?: { table: Table; results: Results };
}

interface Part {
  /** Its place among the inputs. */
  index: number;
  table: Table;
  notes: string[];
  doubts: Doubt[];
}

/** Adds the parts to `held`. One that would take the whole past a limit is found by halving, and refused alone. */
function admit(
  held: Table | undefined,
  parts: Part[],
  job: StatsJob,
  problems: StatsOutcome["problems"],
): Table | undefined {
  const [first] = parts;
  if (!first) return held;
  try {
    const table = joined([...(held ? [held] : []), ...parts.map((part) => part.table)], job.keepLast);
    groupsOf(table, chooseFactors(table, job.options.groupBy, []));
    return table;
  } catch (error) {
    if (parts.length === 1) {
      problems[first.index] = messageOf(error);
      return held;
    }
    const half = parts.length >> 1;
    return admit(admit(held, parts.slice(0, half), job, problems), parts.slice(half), job, problems);
  }
}

export async function analyseInputs(job: StatsJob, progress: Progress): Promise<StatsOutcome> {
  const { held, inputs, reading, options } = job;
  const parts: Part[] = [];
  const problems = inputs.map(({ packed, factors, simulated, unit }, index) => {
    try {
      const notes: string[] = [];
      const share = subProgress(progress, (0.4 * index) / inputs.length, (0.4 * (index + 1)) / inputs.length);
      const doubts: Doubt[] = [];
      const read = unpack(packed, { ...reading, unit, onDoubt: (doubt) => doubts.push(doubt) }, notes, share);
      const table = withPlainNames(withFactors(read, factors), notes);
      checkValues(table);
      parts.push({ index, table: { ...table, simulated: table.simulated || simulated }, notes, doubts });
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  });
  const whole = admit(held, parts, job, problems);
  if (!whole || whole === held) return { problems };
  const table = withoutIdentifiers(whole);
  const accepted = parts.filter(({ index }) => problems[index] === undefined);
  const doubts = [...(job.doubts ?? []), ...accepted.flatMap((part) => part.doubts)]
    .filter(({ kind }) => kind !== "order" || !job.isEitherWay)
    .filter(({ kind }, i, all) => all.findIndex((other) => other.kind === kind) === i);
  const known = { doubts, mayBeEarly: job.mayBeEarly ?? true };
  const results = await analyse(table, options, subProgress(progress, 0.4, 1), known);
  const ofReading = [
    ...doubts.flatMap(({ kind, text }) => (kind === "unit" ? [text] : [])),
    ...accepted.flatMap(({ notes }) => notes),
  ];
  results.notes = [...new Set(ofReading), ...results.notes];
  return { problems, analysed: { table, results } };
}
