/** An analysis's own findings: a few figures, and plots of points and curves. */
import { extent } from "../../base/numbers";
import { chart, padded, type Scale } from "./axes";
import type { Evidence, Plot, Series } from "../evidence/evidence";
import { markup, note, type Part, table } from "./html";

const COLOURS = ["var(--data)", "var(--onset)", "var(--faint)", "var(--bad)"];
const SIGNS = { dots: "●", line: "━", dashes: "╌" };
const FEW_DOTS = 100;

function drawSeries({ kind, points }: Series, colour: string | undefined, x: Scale, y: Scale): Part {
  if (kind !== "dots") {
    const path = points.map(([across, up], i) => `${i === 0 ? "M" : "L"}${x(across)} ${y(up)}`).join("");
    return markup`<path d="${path}" fill="none" style="stroke: ${colour}" stroke-width="1.6" stroke-dasharray="${kind === "dashes" ? "5 4" : "none"}"/>`;
  }
  const bars = points.map(([across, up, spread]) =>
    spread ? `M${x(across)} ${y(up - spread)}V${y(up + spread)}` : "",
  );
  const dots = points.map(([across, up]) => `M${x(across)} ${y(up)}h0`);
  return markup`<path d="${bars.join("")}" style="stroke: ${colour}"/><path class="dots" d="${dots.join("")}" style="stroke: ${colour}; stroke-width: ${points.length > FEW_DOTS ? 3 : 6}"/>`;
}

function drawPlot({ title, across, up, band, series }: Plot, mark: (text: string) => string): Part {
  const points = series.flatMap((one) => one.points);
  if (points.length === 0) return null;
  const edges = band ? [band.aroundMs - band.withinMs, band.aroundMs + band.withinMs] : [];
  const wide = { ...padded(extent(points.map(([x]) => x))), label: across };
  const tall = {
    ...padded(extent([...edges, ...points.flatMap(([, y, spread = 0]) => [y - spread, y + spread])])),
    label: up,
  };
  const [low = 0, high = 0] = edges;
  const figure = chart(mark(title), wide, tall, (x, y) => [
    band && markup`<path class="band" d="M${x(wide.from)} ${y(low)}H${x(wide.to)}V${y(high)}H${x(wide.from)}Z"/>`,
    series.map((one, index) => drawSeries(one, COLOURS[index], x, y)),
  ]);
  const legend = series.map(
    ({ name, kind, points: { length } }, index) =>
      name && length > 0 && markup`<span style="color: ${COLOURS[index]}">${SIGNS[kind]} ${name}</span>`,
  );
  return markup`<div>${figure}<div class="legend">${legend}</div></div>`;
}

/** `mark` labels a title as simulated, if it is. */
export function plots(takes: Evidence[], mark: (text: string) => string): Part {
  return takes.map(
    ({ findings }) =>
      findings && [
        markup`<h2>${findings.heading}</h2>`,
        note(findings.lead),
        findings.table && table(findings.table.head, findings.table.rows),
        markup`<div class="charts findings">${findings.plots.map((plot) => drawPlot(plot, mark))}</div>`,
      ],
  );
}
