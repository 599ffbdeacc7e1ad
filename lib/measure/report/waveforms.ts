import { labelOf } from "../stats/verdict";
import { roundTicks, scale } from "./axes";
import type { Evidence, Strip, View } from "../evidence/evidence";
import { type Markup, markup, note, type Part } from "./html";

const [WIDTH, LANE, LABEL, AXIS, CLOSE] = [1000, 56, 17, 20, 250];

function drawStrip(strip: Strip, left: number, right: number, top: number): Part {
  const { fromMs, toMs, lows, highs } = strip;
  const [x, y] = [scale(fromMs, toMs, left, right), scale(-112, 112, top + LANE, top)];
  const point = (value: number, column: number): string =>
    `${x(fromMs + ((column + 0.5) / lows.length) * (toMs - fromMs))},${y(value)}`;
  const isSamples = lows.every((low, column) => low === highs[column]);
  // Marks that crowd together would hide the wave, so they become ticks along the top.
  const length = strip.onsetsMs.length > (right - left) / 12 ? 7 : LANE;
  const lines = (times: number[]): string => times.map((ms) => `M${x(ms)} ${top}v${length}`).join("");
  return [
    markup`<rect class="paper" x="${left}" y="${top}" width="${right - left}" height="${LANE}"/>`,
    isSamples
      ? markup`<polyline class="trace" points="${highs.map(point).join(" ")}"/>`
      : markup`<polygon class="wave" points="${[...highs.map(point), ...lows.map(point).reverse()].join(" ")}"/>`,
    markup`<path class="onset" d="${lines(strip.onsetsMs)}"/>`,
    length === LANE && markup`<path class="offset" d="${lines(strip.offsetsMs)}"/>`,
    strip.faultsMs.length > 0 &&
      markup`<path class="fault" d="${strip.faultsMs.map((ms) => `M${x(ms) - 5} ${top + LANE - 13}l10 10m0 -10l-10 10`).join("")}"/>`,
  ];
}

export function drawView({ title, tracks, clip }: View): Markup {
  const right = tracks.some(({ close }) => close) ? WIDTH - CLOSE - 20 : WIDTH;
  const bottom = tracks.length * (LANE + LABEL);
  const { fromMs = 0, toMs = 1 } = tracks[0]?.wide ?? {};
  const [per, unit] = toMs - fromMs > 2000 ? [1000, "s"] : [1, "ms"];
  const x = scale(fromMs / per, toMs / per, 0, right);
  const ticks = roundTicks(fromMs / per, toMs / per, 7).filter(({ at }) => x(at) > 35 && x(at) < right - 35);
  const lanes = tracks.map(({ name, wide, close }, index) => {
    const top = index * (LANE + LABEL) + LABEL;
    return [
      markup`<text x="0" y="${top - 4}">${name}</text>`,
      drawStrip(wide, 0, right, top),
      close &&
        markup`<text x="${WIDTH}" y="${top - 4}" text-anchor="end">close up: ${(close.toMs - close.fromMs).toPrecision(2)} ms across</text>`,
      close && drawStrip(close, WIDTH - CLOSE, WIDTH, top),
    ];
  });
  return markup`<figure><figcaption>${title}</figcaption><svg viewBox="0 0 ${WIDTH} ${bottom + AXIS}" role="img" aria-label="${title}">${lanes}
${ticks.map(({ at, text }) => markup`<path class="grid" d="M${x(at)} ${bottom}v5"/><text x="${x(at)}" y="${bottom + 16}" text-anchor="middle">${text} ${unit}</text>`)}</svg>${clip && markup`<audio controls aria-label="The sound of: ${title}" src="data:audio/wav;base64,${clip}"></audio>`}</figure>`;
}

export function takeLabel({ recording, factors = {} }: Evidence): string {
  const condition = labelOf({ measure: "", factors }, false);
  const name = recording?.name ?? "";
  // A take of an experiment is named after its condition, and a simulated one has no name worth giving.
  return name && condition && !recording?.simulated && !name.includes("=")
    ? `${name} (${condition})`
    : condition || name;
}

export function waveforms(takes: Evidence[]): Part {
  const pictured = takes.filter(({ views }) => views.length > 0);
  // The rest are remarks on the whole experiment.
  const recorded = takes.filter(({ recording }) => recording);
  if (pictured.length === 0) return null;
  return [
    markup`<h2>Waveforms</h2>`,
    note(
      "A solid orange line is a detected onset and a dotted one an offset. A red cross is a missing, doubled or stray response. Each line should sit at the start of its event, or on its peak for a key strike or an impulse.",
    ),
    pictured.length < recorded.length &&
      note(`${pictured.length} of the ${recorded.length} takes are shown; those with warnings are chosen first.`),
    pictured.map(
      (take, index) =>
        markup`<details${index === 0 && " open"}><summary>${takeLabel(take)}</summary>${take.views.map(drawView)}</details>`,
    ),
  ];
}
