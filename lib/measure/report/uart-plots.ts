/** A MIDI line, with each byte's start, data and stop bits. */
import { hex } from "../../midi/message";
import { FRAME_BITS } from "../../midi/uart";
import { upTo } from "../../base/numbers";
import { roundTicks, scale } from "./axes";
import type { Evidence, UartPicture } from "../evidence/evidence";
import { type Markup, markup, note, type Part } from "./html";
import { takeLabel } from "./waveforms";

const [WIDTH, HIGH, LOW] = [1000, 30, 66];
const MOST_DRAWN = 24;

function drawLine(title: string, { fromMs, toMs, edges, bytes, faults }: UartPicture): Markup {
  const x = scale(fromMs, toMs, 0, WIDTH);
  const startMs = edges[0]?.atMs ?? 0;
  const frames = bytes.map(({ byte, startMs: first, endMs: last }) => {
    const at = (slot: number): number => x(first + ((last - first) * slot) / FRAME_BITS);
    const slots = upTo(FRAME_BITS).map((slot) => {
      const role = slot === 0 ? "start" : slot === FRAME_BITS - 1 ? "stop" : "data";
      const text = role === "data" ? (byte >> (slot - 1)) & 1 : role === "start" ? "S" : "E";
      return markup`<rect class="bit ${role}" x="${at(slot)}" y="${HIGH - 8}" width="${(at(slot + 1) - at(slot)).toFixed(1)}" height="${LOW - HIGH + 34}"/><text x="${at(slot + 0.5)}" y="${LOW + 20}" text-anchor="middle">${text}</text>`;
    });
    return [
      slots,
      markup`<text class="byte" x="${at(FRAME_BITS / 2)}" y="14" text-anchor="middle">${hex(byte)}</text>`,
    ];
  });
  return markup`<figure><figcaption>${title}</figcaption><svg viewBox="0 0 ${WIDTH} 116" role="img" aria-label="${title}">${frames}
<path class="trace" d="M0 ${HIGH}${edges.map(({ atMs, high }) => `H${x(atMs)}V${high ? HIGH : LOW}`).join("")}H${WIDTH}"/>
${faults.filter(({ atMs }) => !bytes.some((byte) => byte.startMs === atMs)).map(({ atMs, kind }) => markup`<path class="fault" d="M${x(atMs)} 4v${LOW + 20}"/><text class="bad" x="${x(atMs) + 5}" y="14">${kind === "framing" ? "framing error" : kind}</text>`)}
${roundTicks(0, 1000 * (toMs - startMs), 8).map(({ at, text }) => x(startMs + at / 1000) < WIDTH - 30 && markup`<text x="${x(startMs + at / 1000)}" y="110" text-anchor="middle">${text} µs</text>`)}</svg></figure>`;
}

/** One picture for each condition. */
export function uartPlots(takes: Evidence[]): Part {
  const seen = new Set<string>();
  const pictures = takes.flatMap((take) => {
    const condition = JSON.stringify({ ...take.factors, trial: "" }) + (take.factors ? "" : takeLabel(take));
    if (!take.line || seen.has(condition) || seen.size >= MOST_DRAWN) return [];
    seen.add(condition);
    return drawLine(takeLabel(take), take.line);
  });
  const lead =
    "The line rests high. Each byte is a low start bit (S), eight data bits with the least significant first, and a high stop bit (E).";
  return pictures.length > 0 && [markup`<h2>On the wire</h2>`, note(lead), pictures];
}
