/** One measure's mean in every condition, with its 95% interval. */
import { extent } from "../../base/numbers";
import type { GroupSummary } from "../stats/results";
import { labelOf } from "../stats/verdict";
import { headingOf, levelsIn } from "../table/plain-words";
import { chart, padded, rowChart } from "./axes";
import { meanLabel } from "./cells";
import { type Markup, markup } from "./html";

const COLOURS = ["#2864a8", "#c25e00", "#1b7a43", "#8a3fa0", "#0b8793", "#7a5c00"];
const MOST_ROWS = 150;

const reach = ({ ci95, mean }: GroupSummary): [number, number] => ci95 ?? [mean ?? 0, mean ?? 0];

/** Against a factor that is a number, such as a frequency or a buffer size. */
function curves(title: string, groups: GroupSummary[], factor: string, lines: Map<string, GroupSummary[]>): Markup {
  const levels = [...new Set(groups.map(({ factors }) => Number(factors[factor])))].sort((a, b) => a - b);
  const [least, greatest] = extent(levels);
  const place = least > 0 && greatest / least >= 10 ? Math.log : (level: number): number => level;
  const ticks: { at: number; text: string }[] = [];
  for (const level of levels) {
    if (place(level) - (ticks.at(-1)?.at ?? -Infinity) > (place(greatest) - place(least)) / 10)
      ticks.push({ at: place(level), text: String(level) });
  }
  const across = { ...padded([place(least), place(greatest)]), label: headingOf(factor), ticks };
  const up = { ...padded(extent(groups.flatMap(reach))), label: meanLabel(groups[0]) };
  const drawn = chart(title, across, up, (x, y) =>
    [...lines.values()].map((line, index) => {
      const points = line.map((group) => ({ group, at: x(place(Number(group.factors[factor]))) }));
      return markup`<g stroke="${COLOURS[index]}" fill="none"><polyline stroke-width="1.5" points="${points.map(({ group, at }) => `${at},${y(group.mean ?? 0)}`).join(" ")}"/>
${points.map(({ group, at }) => markup`<path d="M${at} ${y(reach(group)[0])}V${y(reach(group)[1])}"/><circle cx="${at}" cy="${y(group.mean ?? 0)}" r="2.5" fill="${COLOURS[index]}"/>`)}</g>`;
    }),
  );
  const legend =
    lines.size > 1 &&
    markup`<div class="legend">${[...lines.keys()].map((name, index) => markup`<span style="color: ${COLOURS[index]}">● ${name}</span>`)}</div>`;
  return markup`<div>${drawn}${legend}</div>`;
}

/** One row for each condition, from the shortest to the longest. */
function ranking(title: string, all: GroupSummary[]): Markup {
  const groups = all.toSorted((a, b) => (a.mean ?? 0) - (b.mean ?? 0)).slice(0, MOST_ROWS);
  return rowChart(
    groups.length < all.length ? `${title} (the ${MOST_ROWS} shortest)` : title,
    { ...padded(extent(groups.flatMap(reach))), label: meanLabel(groups[0]) },
    groups.map(({ factors }) => levelsIn(factors)),
    20,
    (x, y) =>
      groups.map(
        (group, row) =>
          markup`<path class="trace" d="M${x(reach(group)[0])} ${y(-row)}H${x(reach(group)[1])}"/><circle class="bar" cx="${x(group.mean ?? 0)}" cy="${y(-row)}" r="3"/>`,
      ),
  );
}

export function conditionsChart(title: string, all: GroupSummary[], groupedBy: string[]): Markup | null {
  const groups = all.filter(({ mean }) => mean !== null);
  if (groups.length < 2) return null;
  const levelsOf = (name: string): Set<string> => new Set(groups.map(({ factors }) => factors[name] ?? ""));
  const [factor] = groupedBy
    .filter(
      (name) =>
        levelsOf(name).size > 2 && [...levelsOf(name)].every((level) => level !== "" && Number.isFinite(Number(level))),
    )
    .sort((a, b) => levelsOf(b).size - levelsOf(a).size);
  const lines = new Map<string, GroupSummary[]>();
  for (const group of groups) {
    const others = Object.entries(group.factors).filter(([name]) => name !== factor && levelsOf(name).size > 1);
    const name = labelOf({ measure: "", factors: Object.fromEntries(others) }, false);
    lines.set(name, [...(lines.get(name) ?? []), group]);
  }
  return factor !== undefined && lines.size <= COLOURS.length && lines.size < groups.length
    ? curves(title, groups, factor, lines)
    : ranking(title, groups);
}
