/** One group's values: as a histogram, and in the order in which they came. */
import { clamp, extent, mean } from "../../base/numbers";
import type { GroupSummary } from "../stats/results";
import { factorNamed, type Table, TRIAL } from "../table/table";
import { chart, padded, roundTicks } from "./axes";
import { valueLabel } from "./cells";
import { type Markup, markup } from "./html";

const limitsIn = ({ from, to }: { from: number; to: number }, limitMs: number | undefined): number[] =>
  limitMs === undefined ? [] : [-limitMs, limitMs].filter((limit) => limit >= from && limit <= to);

export function histogramChart(title: string, group: GroupSummary, limitMs?: number): Markup | null {
  const { histogram } = group;
  if (!histogram) return null;
  const { from, width, counts } = histogram;
  const room = counts.length < 4 ? 3 * width : 0;
  const across = { ...padded([from - room, from + width * counts.length + room]), label: valueLabel(group) };
  const most = 1.05 * Math.max(...counts);
  return chart(title, across, { from: 0, to: most, label: "events", ticks: roundTicks(0, most, 5, 1) }, (x, y) => [
    counts.map((count, bin) => {
      const [left, right] = [x(from + bin * width), x(from + (bin + 1) * width)];
      // One event among thousands must still show.
      return (
        count > 0 &&
        markup`<path class="bar" d="M${left} ${y(0)}V${Math.min(y(count), y(0) - 2)}H${(right - 0.8).toFixed(1)}V${y(0)}z"/>`
      );
    }),
    limitsIn(across, limitMs).map((limit) => markup`<path class="limit" d="M${x(limit)} ${y(0)}V${y(most)}"/>`),
  ]);
}

export function timeChart(
  title: string,
  group: GroupSummary,
  table: Table,
  rows: Uint32Array,
  limitMs?: number,
): Markup | null {
  if (group.min === null || group.max === null || group.binMs) return null;
  const trials = factorNamed(table, TRIAL)?.codes;
  const isOneRun = rows.every((row) => !Number.isNaN(table.timeMs[row]) && trials?.[row] === trials?.[rows[0] ?? 0]);
  const places = new Float64Array(rows.length).map((_, i) =>
    isOneRun ? (table.timeMs[rows[i] ?? 0] ?? 0) / 1000 : i + 1,
  );
  const [first, last] = extent(places);
  const across = { ...padded([first, last]), label: isOneRun ? "seconds into the recording" : "event, in order" };
  const up = { ...padded([group.min, group.max]), label: valueLabel(group) };
  const isMany = rows.length > 400;

  return chart(title, isOneRun ? across : { ...across, ticks: roundTicks(first, last, 6, 1) }, up, (x, y) => {
    // Points that would fall on the same spot are drawn once, which bounds the file however many there are.
    const grain = rows.length > 20_000 ? 2 : 1;
    const snap = (place: number): number => (isMany ? grain * Math.round(place / grain) : place);
    const [dots, misses] = [new Set<string>(), new Set<number>()];
    const [far, rings] = [new Set(group.outliers?.values), new Set<string>()];
    rows.forEach((row, i) => {
      const value = table.values[row] ?? NaN;
      if (far.has(value)) rings.add(`M${Math.round(x(places[i] ?? 0)) - 6} ${y(value)}a6 6 0 1 0 12 0a6 6 0 1 0 -12 0`);
      if (Number.isNaN(value)) misses.add(3 * Math.round(x(places[i] ?? 0) / 3));
      else dots.add(`M${snap(x(places[i] ?? 0))} ${snap(y(value))}h0`);
    });
    const { drift } = group;
    const centre = mean(places.filter((_, i) => !Number.isNaN(table.values[rows[i] ?? 0])));
    const onTrend = (place: number): number =>
      y(clamp((group.mean ?? 0) + (drift?.slope ?? 0) * (place - centre), up.from, up.to));
    return [
      markup`<path class="dots${isMany && " many"}" d="${[...dots].join("")}"/>`,
      isOneRun && drift && markup`<path class="trend" d="M${x(first)} ${onTrend(first)}L${x(last)} ${onTrend(last)}"/>`,
      limitsIn(up, limitMs).map(
        (limit) => markup`<path class="limit" d="M${x(across.from)} ${y(limit)}H${x(across.to)}"/>`,
      ),
      rings.size > 0 && markup`<path class="fault" fill="none" d="${[...rings].join("")}"/>`,
      misses.size > 0 &&
        markup`<path class="fault" d="${[...misses].map((at) => `M${at - 4} ${y(up.from) - 9}l8 8m0 -8l-8 8`).join("")}"/>`,
    ];
  });
}
