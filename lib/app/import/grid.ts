/** Puts a graph with no cycles on a grid, so that every wire runs from one column to the next. */

/** How many of a part's inputs are tried at its top. */
const MOST_TRIES = 8;

export interface Vertex {
  key: string;
  targets: string[];
}

export interface Cell extends Vertex {
  column: number;
  row: number;
}

/** As far left as its sources allow, and then right until it is next to its nearest target. */
function columnsOf(vertices: readonly Vertex[]): Map<string, number> {
  const byKey = new Map(vertices.map((vertex) => [vertex.key, vertex]));
  const targetsFirst = new Set<Vertex>();
  const visit = (vertex: Vertex | undefined): void => {
    if (!vertex || targetsFirst.has(vertex)) return;
    for (const target of vertex.targets) visit(byKey.get(target));
    targetsFirst.add(vertex);
  };
  vertices.forEach(visit);
  const columns = new Map<string, number>();
  const at = (key: string): number => columns.get(key) ?? 0;
  for (const { key, targets } of [...targetsFirst].reverse())
    for (const target of targets) columns.set(target, Math.max(at(target), at(key) + 1));
  for (const { key, targets } of targetsFirst)
    if (targets.length > 0) columns.set(key, Math.min(...targets.map(at)) - 1);
  return columns;
}

/** A wire that skips columns gets a cell in each, so that it passes beside their nodes and not under them. */
function withLanes(vertices: readonly Vertex[]): Map<string, Cell> {
  const columns = columnsOf(vertices);
  const cells = new Map<string, Cell>();
  const towards = (target: string, column: number): string => {
    if (columns.get(target) === column) return target;
    const key = `${target}\nlane ${column}`;
    if (!cells.has(key)) cells.set(key, { key, column, row: 0, targets: [towards(target, column + 1)] });
    return key;
  };
  for (const { key, targets } of vertices) {
    const column = columns.get(key) ?? 0;
    cells.set(key, { key, column, row: 0, targets: targets.map((target) => towards(target, column + 1)) });
  }
  return cells;
}

/** Depth first, and sources before targets, so that the wires of paths that only merge or only split never cross. */
function rowsFrom(first: Cell, neighboursOf: (cell: Cell) => Cell[]): Cell[] {
  const placed = new Map<string, Cell>();
  const freeRows: number[] = [];
  const stack = [{ cell: first, besideRow: 0 }];
  for (let next; (next = stack.pop());) {
    const { cell, besideRow } = next;
    if (placed.has(cell.key)) continue;
    const row = Math.max(besideRow, freeRows[cell.column] ?? 0);
    freeRows[cell.column] = row + 1;
    placed.set(cell.key, { ...cell, row });
    for (const other of neighboursOf(cell).toReversed()) stack.push({ cell: other, besideRow: row });
  }
  return [...placed.values()];
}

/** The wires that end above a wire which starts above them. A column's cells are listed from the top. */
function crossingsIn(part: readonly Cell[]): number {
  const rows = new Map(part.map(({ key, row }) => [key, row]));
  const lowestEnds: number[] = [];
  let crossings = 0;
  for (const { column, targets } of part) {
    const [ends, lowest] = [targets.map((target) => rows.get(target) ?? 0), lowestEnds[column] ?? 0];
    crossings += ends.filter((end) => end < lowest).length;
    lowestEnds[column] = Math.max(lowest, ...ends);
  }
  return crossings;
}

/** Gives each connected part its own grid. Cells that were not among the vertices only carry a wire. */
export function arrange(vertices: readonly Vertex[]): Cell[][] {
  const cells = withLanes(vertices);
  const sources = new Map<string, string[]>([...cells.keys()].map((key) => [key, []]));
  for (const { key, targets } of cells.values()) for (const target of targets) sources.get(target)?.push(key);
  const neighboursOf = ({ key, targets }: Cell): Cell[] =>
    [...(sources.get(key) ?? []), ...targets].flatMap((other) => cells.get(other) ?? []);

  const placed = new Set<string>();
  const parts: Cell[][] = [];
  for (const first of cells.values()) {
    if (first.column > 0 || placed.has(first.key)) continue;
    let best = rowsFrom(first, neighboursOf);
    for (const start of best.filter(({ key }) => sources.get(key)?.length === 0).slice(1, MOST_TRIES)) {
      const other = rowsFrom(start, neighboursOf);
      if (crossingsIn(other) < crossingsIn(best)) best = other;
    }
    for (const { key } of best) placed.add(key);
    parts.push(best);
  }
  return parts;
}
