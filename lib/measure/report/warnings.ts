/** What a reader should know before trusting the figures, besides the verdict. The report and the Lab page give the same list. */
import type { Evidence } from "../evidence/evidence";
import type { Results } from "../stats/results";
import { takeLabel } from "./waveforms";

export const INVENTED =
  "The simulator made up this latency and its jitter, from its own settings. The spread, and any drift, loss or polling, say nothing about a real device.";

export function warningsOf({ simulated, notes, verdict }: Results, takes: Evidence[]): string[] {
  const isSeveral = takes.filter((take) => takeLabel(take)).length > 1;
  return [
    ...(simulated ? [INVENTED] : []),
    ...takes.flatMap((take) =>
      take.warnings.map((text) => (isSeveral && takeLabel(take) ? `${takeLabel(take)}: ${text}` : text)),
    ),
    ...notes,
  ].filter((text) => !verdict.text.includes(text));
}
