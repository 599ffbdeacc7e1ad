import { conditionOf } from "../table/plain-words";
import type { GroupSummary } from "./results";

/** Such as "total, baud 31250". */
export function labelOf({ measure, factors }: Pick<GroupSummary, "measure" | "factors">, withMeasure = true): string {
  return [
    ...(withMeasure ? [measure] : []),
    ...Object.entries(factors).map(([name, level]) => conditionOf(name, level)),
  ].join(", ");
}
