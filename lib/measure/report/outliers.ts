/** The values that lie far from the rest, and the figures with and without them. */
import { figure } from "../../base/words";
import type { Results } from "../stats/results";
import { labelOf } from "../stats/verdict";
import { NONE, shown } from "./cells";
import { markup, note, type Part, table } from "./html";

const UNFOLDED_ROWS = 8;

export function outlierTables({ groups }: Results): Part {
  const flagged = groups.flatMap((group) => (group.outliers ? [{ group, ...group.outliers }] : []));
  if (flagged.length === 0) return null;
  const figures = flagged.flatMap(({ group, count, without }) => [
    [labelOf(group), "all", group.n, ...[group.mean, group.sd, group.min, group.max].map(shown)],
    [
      "",
      count === 1 ? "without it" : `without these ${count}`,
      without.n,
      ...[without.mean, without.sd, without.min, without.max].map(shown),
    ],
  ]);
  const each = flagged.flatMap(({ group, events, values, timesMs }) =>
    values.map((value, i) => {
      const atMs = timesMs[i];
      return [labelOf(group), events[i], typeof atMs === "number" ? (atMs / 1000).toFixed(3) : NONE, figure(value)];
    }),
  );
  return [
    markup`<h3>Far from the rest</h3>`,
    note(
      "These are over 1 ms and ten SDs from the median, with the SD estimated from the median distance. They may be stray noises that were paired, or responses that really were so late or early. They are ringed under Latency over time; listen to them. Every other figure, and the verdict, includes them.",
    ),
    table(["group", "values", "n", "mean", "SD", "min", "max"], figures, 2),
    markup`<details${each.length <= UNFOLDED_ROWS && " open"}><summary>Which they are</summary>${table(
      ["group", "event", "seconds into the recording", "value"],
      each,
    )}</details>`,
  ];
}
