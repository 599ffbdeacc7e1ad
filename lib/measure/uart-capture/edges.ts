/** A line as the list of its changes of level. */
import type { Edge } from "../../midi/uart";
import { isRecord } from "../../base/words";

const MOST_EDGES = 1_000_000;

export function checkEdges(count: number): void {
  if (count > MOST_EDGES)
    throw new Error(
      `The line has more than ${MOST_EDGES / 1e6} million edges, which is the limit. Capture less of it.`,
    );
}

export function readEdges(given: unknown[]): Edge[] {
  checkEdges(given.length);
  let lastMs = -Infinity;
  return given.map((edge, index) => {
    if (
      !isRecord(edge) ||
      typeof edge.atMs !== "number" ||
      !(edge.atMs >= lastMs && edge.atMs < Infinity) ||
      typeof edge.high !== "boolean"
    ) {
      throw new Error(`Edge ${index + 1} must be { atMs, high }, and no earlier than the one before it.`);
    }
    return { atMs: (lastMs = edge.atMs), high: edge.high };
  });
}
