import type { Results } from "../../lib/measure/stats/results";
import { counted, figure } from "../../lib/base/words";
import { labelled } from "../shared/lab";

export function colourOf({ verdict, doubts, groups }: Results): "red" | "yellow" | "green" {
  if (verdict.pass === false) return "red";
  return doubts || groups.some(({ outliers }) => outliers) ? "yellow" : "green";
}

export function statusOf({ groups, verdict, simulated, doubts }: Results): string {
  if (doubts) return labelled(simulated, doubts.some(({ kind }) => kind === "unit") ? "which unit?" : "swapped?");
  const [only, ...others] = groups.filter(({ unit }) => unit === "ms");
  const word = verdict.pass === null ? "" : verdict.pass ? "pass" : "fail";
  const facts =
    others.length > 0
      ? counted(others.length + 1, "group")
      : typeof only?.mean === "number"
        ? `${figure(only.mean)} ms`
        : "no values";
  return simulated ? labelled(true, word || facts) : [word, facts].filter(Boolean).join(": ");
}
