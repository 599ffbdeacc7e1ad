/** The frame that every chart shares. */
import { upTo } from "../../base/numbers";
import { type Markup, markup, type Part } from "./html";

export interface Axis {
  from: number;
  to: number;
  label: string;
  /** Left out, round numbers are chosen. */
  ticks?: { at: number; text: string }[];
}

export type Scale = (value: number) => number;

export const scale =
  (from: number, to: number, start: number, end: number): Scale =>
  (value) =>
    Number((start + ((value - from) / (to - from || 1)) * (end - start)).toFixed(1));

export function roundTicks(from: number, to: number, about: number, leastStep = 0): { at: number; text: string }[] {
  const rough = (to - from) / about;
  if (!(rough > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, power * ([1, 2, 5].find((times) => times * power >= rough) ?? 10));
  const first = Math.ceil(from / step);
  const digits = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  return upTo(Math.floor(to / step) - first + 1).map((i) => ({
    at: (first + i) * step,
    text: ((first + i) * step).toFixed(digits),
  }));
}

/** A range with room around it, also if it is a single value. */
export function padded([least, greatest]: [number, number]): { from: number; to: number } {
  const room = Math.max(0.06 * (greatest - least), greatest - least < 1e-6 ? 0.001 : 0);
  return { from: least - room, to: greatest + room };
}

export interface Frame {
  height?: number;
  left?: number;
}

export function chart(
  title: string,
  across: Axis,
  up: Axis,
  draw: (x: Scale, y: Scale) => Part,
  { height = 230, left = 72 }: Frame = {},
): Markup {
  const [width, top, bottom] = [500, 10, height - 40];
  const right = width - 16;
  const [x, y] = [scale(across.from, across.to, left, right), scale(up.from, up.to, bottom, top)];
  return markup`<figure><figcaption>${title}</figcaption><svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">
${(up.ticks ?? roundTicks(up.from, up.to, 5)).map(({ at, text }) => markup`<path class="grid" d="M${left} ${y(at)}H${right}"/><text x="${left - 6}" y="${y(at) + 4}" text-anchor="end">${text}</text>`)}
${(across.ticks ?? roundTicks(across.from, across.to, 6)).map(({ at, text }) => markup`<path class="grid" d="M${x(at)} ${top}V${bottom + 4}"/><text x="${x(at)}" y="${bottom + 17}" text-anchor="middle">${text}</text>`)}
<text x="${(left + right) / 2}" y="${height - 5}" text-anchor="middle">${across.label}</text>
<text transform="translate(12 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${up.label}</text>
${draw(x, y)}</svg></figure>`;
}

const LONGEST_LABEL = 28;

/** A chart with a labelled row for each of `labels`. They lie at 0, -1, -2 and so on, from the top. */
export function rowChart(
  title: string,
  across: Axis,
  labels: string[],
  rowPx: number,
  draw: (x: Scale, y: Scale) => Part,
): Markup {
  const ticks = labels.map((text, row) => ({
    at: -row,
    text: text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text,
  }));
  const frame = {
    height: 60 + rowPx * ticks.length,
    left: 24 + 6.5 * Math.max(...ticks.map(({ text }) => text.length)),
  };
  return chart(title, across, { from: 0.5 - ticks.length, to: 0.5, label: "", ticks }, draw, frame);
}
