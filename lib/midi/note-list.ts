import { type Field, field, inRange } from "../base/schema";

const NAME = /^([a-g])([#♯b♭]?)(\d)$/i;
const SEMITONES = "c d ef g a b";

function noteOf(typed: string): number | undefined {
  const [, letter, sign = "", octave] = NAME.exec(typed) ?? [];
  const altered = sign === "" ? 0 : "#♯".includes(sign) ? 1 : -1;
  const note = letter ? 12 * (Number(octave) + 1) + SEMITONES.indexOf(letter.toLowerCase()) + altered : typed;
  return inRange(note, { min: 0, max: 127, whole: true });
}

/** Notes in the order given, as a list or typed like "C4, F#4, 72-75". Middle C is C4. */
export function noteList(label: string): Field<number[]> {
  return field(label, 'notes such as "C4, F#4, 72-75"', (value) => {
    if (typeof value !== "string" && typeof value !== "number" && !Array.isArray(value)) return undefined;
    const typed = String(value).replace(/\s*[-–]\s*/g, "-");
    const notes = new Set<number>();
    for (const item of typed.split(/[\s,;]+/).filter(Boolean)) {
      const [first, last = first, ...more] = item.split("-").map((end) => noteOf(end) ?? NaN);
      if (!(Number(first) <= Number(last)) || more.length > 0) return undefined;
      for (let note = Number(first); note <= Number(last); note++) notes.add(note);
    }
    return [...notes];
  });
}
