/** Markup that is safe by construction: whatever is put into it is text, unless it is markup made here. */

export class Markup {
  constructor(readonly source: string) {}
}

export type Part = Markup | string | number | false | null | undefined | Part[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join("");
  return part === false || part === null || part === undefined
    ? ""
    : String(part).replace(/[&<>"]/g, (mark) => ENTITIES[mark] ?? "");
}

export function markup(fixed: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(fixed.reduce((source, next, index) => source + sourceOf(parts[index - 1]) + next));
}

/** The first `labels` columns are words, and the rest are numbers. */
export function table(head: string[], rows: Part[][], labels = 1): Markup {
  const kind = (column: number): string => (column < labels ? "word" : "number");
  return markup`<div class="scroll"><table><thead><tr>${head.map((name, column) => markup`<th class="${kind(column)}">${name}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map((cell, column) => markup`<td class="${kind(column)}">${cell}</td>`)}</tr>\n`)}</tbody></table></div>`;
}

export const note = (text: Part): Markup => markup`<p class="note">${text}</p>`;

export const words = (text: Part): Markup => markup`<span class="words">${text}</span>`;
