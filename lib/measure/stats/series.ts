/** Takes a group's values out of a table. */
import type { Group } from "../table/groups";
import { BIN_WIDTH, factorNamed, type Table, TRIAL } from "../table/table";
import type { Series } from "./summary";

export interface GroupSeries extends Series {
  group: Group;
  /** The code of each of `trials`. */
  trialCodes: number[];
}

/** Past any date, so no time. */
const LATEST_MS = 1e15;
const TRIALS_FOR_PERIOD = 2;

export function seriesOf(table: Table, group: Group): GroupSeries {
  const rows = group.rows.filter((row) => !Number.isNaN(table.values[row]));
  const pick = (column: Float64Array): Float64Array =>
    new Float64Array(rows.length).map((_, i) => column[rows[i] ?? 0] ?? NaN);
  const [values, timeMs] = [pick(table.values), pick(table.timeMs)];
  const codes = factorNamed(table, TRIAL)?.codes;
  const byTrial = new Map<number, number[]>();
  const inTrial = values.map((value, i) => {
    const code = codes?.[rows[i] ?? 0] ?? 0;
    if (!byTrial.has(code)) byTrial.set(code, []);
    return byTrial.get(code)?.push(value) ?? 0;
  });
  const hasTimes = timeMs.every((ms) => Math.abs(ms) < LATEST_MS);
  // With one value to a trial, the trials themselves are the order of events.
  const places = hasTimes
    ? timeMs.map((ms) => ms / 1000)
    : byTrial.size === values.length
      ? values.map((_, i) => i + 1)
      : inTrial;
  const bins = factorNamed(table, BIN_WIDTH);
  const widths = bins?.levels.map((level) => Number(level) || 0);
  const binWidths = widths && values.map((_, i) => widths[bins?.codes[rows[i] ?? 0] ?? 0] ?? 0);
  return {
    group,
    ...(binWidths?.some(Boolean) && { binWidths }),
    values,
    missed: group.rows.length - rows.length,
    places,
    per: hasTimes ? "second" : "event",
    trials: [...byTrial.values()].map((trial) => new Float64Array(trial)),
    stimuliMs: [...byTrial.keys()]
      .slice(0, hasTimes ? TRIALS_FOR_PERIOD : 0)
      .map((code) => (byTrial.size === 1 ? timeMs : timeMs.filter((_, i) => codes?.[rows[i] ?? 0] === code))),
    trialCodes: [...byTrial.keys()],
  };
}
