/** Which way a channel's events set off. Each answer is positive for up, negative for down, or 0 if it cannot tell. */
import { extent, mean, sum, upTo } from "../../base/numbers";

type Block = (index: number) => Float32Array;

/** AC coupling can make a sensor's release larger than its press, so the first move decides and not the largest. */
export function firstMoves(block: Block, reaches: Float32Array, rest: number, height: number): number {
  const line = 0.3 * height;
  const votes: number[] = [];
  for (let index = 1; index < reaches.length && votes.length < 15; index++) {
    const reach = reaches[index] ?? 0;
    if (reach <= line || reach > height || (reaches[index - 1] ?? 0) > line) continue;
    votes.push(Math.sign((block(index).find((sample) => Math.abs(sample - rest) > line) ?? rest) - rest));
  }
  return sum(votes) || (votes[0] ?? 0);
}

/** The places where a line makes a sharp step, and which way. */
function edgesIn(samples: Float32Array, span: number): { at: number; way: number }[] {
  const edges: { at: number; way: number }[] = [];
  for (let at = 3; at < samples.length; at++) {
    const step = (samples[at] ?? 0) - (samples[at - 3] ?? 0);
    if (Math.abs(step) > 0.3 * span && Math.sign(step) !== edges.at(-1)?.way) edges.push({ at, way: Math.sign(step) });
  }
  return edges;
}

/** For a train that was running when the recording began: its last edge, before block `quiet`, is a pulse's end. */
export function lastEdge(block: Block, quiet: number, span: number): number {
  for (let index = quiet - 1; index >= Math.max(0, quiet - 40); index--) {
    const edge = edgesIn(block(index), span).at(-1);
    if (edge) return -edge.way;
  }
  return 0;
}

/** A wait before a dense train, too short to fill a block but much longer than any wait within the train. */
export function leadIn(samples: Float32Array, span: number): { rest: number; way: number } | undefined {
  const edges = edgesIn(samples, span);
  const [, longest] = extent(upTo(edges.length).map((i) => (edges[i + 1]?.at ?? samples.length) - (edges[i]?.at ?? 0)));
  const [first] = edges;
  if (!first || first.at < 2 * longest) return undefined;
  return { rest: mean(samples.subarray(0, first.at / 2)), way: first.way };
}
