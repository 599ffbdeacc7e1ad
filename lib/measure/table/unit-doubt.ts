/** Whether values that name no unit may be taken for ms. */
import { median } from "../../base/numbers";
import { quote } from "../../base/words";
import type { Doubt } from "../verdict";
import { unitIn } from "./cells";

/** Few devices answer in under 1 ms, and nearly all in under 1 s. */
const LEAST_MS = 1;
/** Few take seconds. A microcontroller counts whole µs, and a MIDI message takes at least 320 of them. */
const [MOST_MS, MOST_WHOLE_MS] = [2000, 320];

/** How a column's name ends if its values are no times. */
const OTHER_UNIT =
  /(?:[\s_.([]|(?<=[a-z])(?=[A-Z]))([Ss]amples|[Ff]rames|[Tt]icks|[Cc]ycles|[Bb]eats|dB\w{0,2}|k?Hz|%)[)\]]?$/;
const STATED_UNIT = /\b(?:in |units?\W{1,3})([a-zµμ]+)/gi;

export const TAKEN_AS_MS = "The values name no unit, and were taken as ms.";

function doubtInWords(name: string, title: string): string | undefined {
  const other = OTHER_UNIT.exec(name)?.[1];
  if (other)
    return `The values were taken as ms, but ${quote(name)} says ${other}. Convert them to ms, or choose the unit.`;
  const stated = [...title.matchAll(STATED_UNIT)].find(([, word = ""]) => (unitIn(word) ?? "ms") !== "ms");
  return stated && `${TAKEN_AS_MS} But the lines above them say ${quote(stated[0])}. Choose the unit.`;
}

/** `name` is their column's, and `title` what stands above the header. */
export function unitDoubt(values: Float64Array, name: string, title = ""): Doubt | undefined {
  const text = doubtInWords(name, title);
  if (text) return { kind: "unit", text };
  const sizes = values.filter((value) => !Number.isNaN(value) && value !== 0).map(Math.abs);
  const typical = median(sizes);
  const isLarge = typical >= MOST_MS || (typical >= MOST_WHOLE_MS && sizes.every(Number.isInteger));
  if (!(typical < LEAST_MS) && !isLarge) return undefined;
  const shown = (value: number): number => Number(value.toPrecision(3));
  const other = isLarge ? `µs, and so ${shown(typical / 1000)} ms` : `seconds, and so ${shown(typical * 1000)} ms`;
  return {
    kind: "unit",
    text: `${TAKEN_AS_MS} But a typical one, ${shown(typical)}, could be in ${other}. Choose the unit, or put it in the header, as in "latency (${isLarge ? "us" : "s"})" or "latency (ms)".`,
  };
}
