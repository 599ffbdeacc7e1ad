/** Turns a grid into the editor's pixels. */
import type { Cell } from "./grid";

const GRID = 20;
const GAP = 40;
const ROW = 60;
const JUNCTION_WIDTH = 40;
export const LEFT = 40;
/** The editor cannot scroll further than this, across or down. */
export const CANVAS_SIZE = 8000;

export interface Box {
  x: number;
  y: number;
  w: number;
  h: number;
}

/** The editor sizes a node by its label's font, so this errs on the wide side. */
export function widthOf(label: string): number {
  const letterWidth = (letter: string): number =>
    /[ijlrtfI .,:'!|]/.test(letter)
      ? 4.5
      : /[mwMW@%]|[^\0-\u052f]/u.test(letter)
        ? 14
        : /\p{Lu}/u.test(letter)
          ? 10
          : 8;
  const textWidth = Array.from(label).reduce((sum, letter) => sum + letterWidth(letter), 0);
  return Math.max(100, GRID * Math.ceil((textWidth + 57) / GRID));
}

/** The centre of each cell, and the box of the group around them. A cell with no label is a junction. */
export function spread(
  cells: readonly Cell[],
  labelOf: (key: string) => string | undefined,
  top: number,
): { centres: Map<string, { x: number; y: number }>; box: Box } {
  const widths: number[] = [];
  let rows = 0;
  for (const { key, column, row } of cells) {
    const label = labelOf(key);
    widths[column] = Math.max(widths[column] ?? 0, label === undefined ? JUNCTION_WIDTH : widthOf(label));
    rows = Math.max(rows, row + 1);
  }
  let right = LEFT + GRID;
  const middles = widths.map((width) => (right += width + GAP) - GAP - width / 2);
  const centres = new Map(
    cells.map(({ key, column, row }) => [key, { x: middles[column] ?? 0, y: top + 40 + row * ROW }]),
  );
  return { centres, box: { x: LEFT - 6, y: top - 1, w: right - GAP - LEFT + 32, h: rows * ROW + 22 } };
}
