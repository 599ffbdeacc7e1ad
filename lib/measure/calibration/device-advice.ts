/** Where to enter a device's measured latency, so that its path counts it once. */
import { sum } from "../../base/numbers";
import { DRUMBOT_LATENCY_MS } from "../../profiles/drum-kit";

/** A node that counts some of a device's own time. */
export interface Counter {
  /** A drumbot-map, or a delay-to-total. */
  kind: "robot" | "delay";
  /** As the user would find it, such as `"Wait" on the tab "Show"`. */
  label: string;
  countsMs: number;
}

export interface DevicePaths {
  /** The counters on each way by which the flows play the device. */
  paths: Counter[][];
  /** How much longer the test's own nodes held the device's notes than the reference's. */
  heldMs: number;
  /** What the flows count for the reference. */
  referenceMs: number;
}

export const UNKNOWN_PATHS: DevicePaths = { paths: [], heldMs: 0, referenceMs: 0 };

const FIELDS = { robot: '"Robot waits"', delay: '"Device takes"' };
/** Less than this is not worth a deploy. */
const SAME_MS = 0.5;

const rounded = (ms: number): number => Number(ms.toFixed(1));

/** The robot's own node counts it all, or else the last delay. The others on the path count nothing. */
function changesTo(path: Counter[], takesMs: number): string[] {
  if (Math.abs(sum(path.map(({ countsMs }) => countsMs)) - takesMs) <= SAME_MS) return [];
  const keeper = path.find(({ kind }) => kind === "robot") ?? path.at(-1);
  return path.flatMap((counter) => {
    const { kind, label, countsMs } = counter;
    const ms = counter === keeper ? takesMs : 0;
    if (Math.abs(ms - countsMs) <= SAME_MS) return [];
    return `Type ${ms} into ${FIELDS[kind]} in ${label}${countsMs > 0 ? `, in place of ${countsMs}` : ""}.`;
  });
}

function withNoPath(takesMs: number): string {
  return Math.abs(takesMs - DRUMBOT_LATENCY_MS) < 0.1 * DRUMBOT_LATENCY_MS
    ? `If this is DrumBot, type ${takesMs} into ${FIELDS.robot} in its drumbot-map, and leave ${FIELDS.delay} at 0. Any other device's time goes in its delay-to-total.`
    : `Type ${takesMs} into ${FIELDS.delay} in this device's delay-to-total, or into ${FIELDS.robot} if a drumbot-map plays it.`;
}

/** `afterMs` is how long after the reference the device was heard. */
export function adviceFor(afterMs: number, { paths, heldMs, referenceMs }: DevicePaths): string {
  const takesMs = rounded(afterMs - heldMs + referenceMs);
  if (takesMs < 0)
    return `The device sounds before the reference. Leave its ${FIELDS.delay} at 0, and add ${-takesMs} to that of the reference's delay-to-total.`;
  if (paths.length === 0) return withNoPath(takesMs);
  const reference = referenceMs > 0 ? `, with the ${referenceMs} ms that is counted for the reference` : "";
  const changes = [...new Set(paths.flatMap((path) => changesTo(path, takesMs)))];
  const advice = changes.length > 0 ? changes.join(" ") : "Its path already counts that, so change nothing.";
  return `The device takes ${takesMs} ms${reference}. ${advice}`;
}
