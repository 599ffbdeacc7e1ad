/** Measured notes as rows, and as they are read back from an experiment's table. */
import { upTo } from "../../base/numbers";
import { factorNamed, levelAt, MEASURE, type Table } from "../table/table";

export const MEASURES = {
  move: "move",
  error: "held-out error",
  apart: "drum after string",
  string: "string latency",
  drum: "drum latency",
  device: "device latency",
} as const;

export interface Row {
  /** Frets. */
  from: number;
  to: number;
  timeMs?: number;
  measure: string;
  /** Null for a note that was not heard. */
  latency: number | null;
}

export interface Move {
  from: number;
  to: number;
  /** NaN for a note that was not heard. */
  ms: number;
}

/** The rows of one measure, which have these levels of any factors that the table has. */
export function movesIn(table: Table, measure: string, levels: Record<string, string> = {}): Move[] {
  const [from, to] = [factorNamed(table, "from"), factorNamed(table, "to")];
  if (!from || !to || !factorNamed(table, MEASURE)) return [];
  const wanted = Object.entries({ ...levels, [MEASURE]: measure }).map(([name, level]) => ({
    factor: factorNamed(table, name),
    level,
  }));
  return upTo(table.values.length)
    .filter((row) => wanted.every(({ factor, level }) => !factor || levelAt(factor, row) === level))
    .map((row) => ({ from: Number(levelAt(from, row)), to: Number(levelAt(to, row)), ms: table.values[row] ?? NaN }));
}

export const isHeard = ({ ms }: Move): boolean => !Number.isNaN(ms);

export const keyOf = ({ from, to }: Pick<Move, "from" | "to">): string => `${from} ${to}`;

/** The trials of each move, in the order in which the moves first occur. */
export function byMove(moves: Move[]): Map<string, Move[]> {
  const groups = new Map<string, Move[]>();
  for (const move of moves) {
    const group = groups.get(keyOf(move));
    if (group) group.push(move);
    else groups.set(keyOf(move), [move]);
  }
  return groups;
}
