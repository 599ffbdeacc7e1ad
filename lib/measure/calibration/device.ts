/** Judges a device whose latency is fixed. */
import { median } from "../../base/numbers";
import type { Findings } from "../evidence/evidence";
import type { Verdict } from "../verdict";
import type { Table } from "../table/table";
import { adviceFor, type DevicePaths, UNKNOWN_PATHS } from "./device-advice";
import { isHeard, MEASURES, movesIn } from "./rows";

const STEADY_SHARE = 0.9;

/** Gives nothing if the table is of another test. */
export function judgeDevice(
  table: Table,
  limitMs: number,
  paths: DevicePaths = UNKNOWN_PATHS,
): { verdict: Verdict; findings: Findings; deviceMs: number } | undefined {
  const times = movesIn(table, MEASURES.device)
    .filter(isHeard)
    .map(({ ms }) => ms);
  if (times.length === 0) return undefined;
  const deviceMs = Number(median(times).toFixed(1));
  const within = times.filter((ms) => Math.abs(ms - deviceMs) <= limitMs).length;
  const pass = within >= STEADY_SHARE * times.length;
  const steadiness = `${within} of ${times.length} notes are within ±${limitMs} ms of that${pass ? "" : ", so no fixed delay keeps it in time"}.`;
  return {
    deviceMs,
    verdict: { pass, text: `${adviceFor(deviceMs, paths)} ${steadiness}` },
    findings: {
      heading: "The device against the reference",
      lead: "The figure is the median. It is counted from the reference's own sound, so the sound card's latency is no part of it.",
      plots: [
        {
          title: "Each note",
          across: "Note",
          up: "After the reference, ms",
          band: { aroundMs: deviceMs, withinMs: limitMs },
          series: [{ kind: "dots", points: times.map((ms, index) => [index + 1, ms]) }],
        },
      ],
    },
  };
}
