/** Names that look the same are the same, whatever a web page or a word processor put into them. */
import { quote } from "../../base/words";
import { MOST_GROUPS } from "./groups";
import { Levels, type Table } from "./table";

const MOST_QUOTED = 3;

export const plainName = (name: string): string =>
  name
    .normalize("NFC")
    .replace(/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, "")
    .replace(/[\u2010\u2011]/g, "-")
    .replace(/[^\S\n\r\t]+/g, " ")
    .trim();

function listed(names: string[]): string {
  const more = names.length > MOST_QUOTED ? ` and ${names.length - MOST_QUOTED} more` : "";
  return `${names.slice(0, MOST_QUOTED).map(quote).join(", ")}${more}`;
}

export function withPlainNames(table: Table, notes: string[]): Table {
  const factors = table.factors.map((factor) => {
    if (factor.levels.length > MOST_GROUPS) return factor;
    const plain = factor.levels.map(plainName);
    const changed = plain.filter((level, code) => level !== factor.levels[code]);
    if (changed.length === 0) return factor;
    notes.push(
      `Names under ${quote(factor.name)} were normalised before grouping, since they had no-break or doubled spaces, or other characters that do not show: ${listed([...new Set(changed)])}.`,
    );
    const levels = new Levels();
    const recoded = plain.map((level) => levels.codeOf(level));
    return { ...factor, levels: levels.all, codes: factor.codes.map((code) => recoded[code] ?? 0) };
  });
  return { ...table, factors };
}

/** Capitals may be meant, as in the notes "A" and "a", so such names stay apart. */
export function noteOnCapitals(name: string, levels: string[]): string[] {
  const seen = new Map<string, string>();
  for (const level of new Set(levels)) {
    const twin = seen.get(level.toLowerCase());
    if (twin !== undefined)
      return [`${listed([twin, level])} under ${quote(name)} differ only in capitals, and were kept apart.`];
    seen.set(level.toLowerCase(), level);
  }
  return [];
}
