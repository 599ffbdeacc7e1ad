import { seededNormal } from "../../base/random";
import type { SimulatedDevice } from "./device";

export interface InterfaceTiming {
  latencyMs: number;
  /** The SD of that latency. */
  jitterMs: number;
  /** A message that has come round then waits for the next poll. 0 is an interface that does not poll. */
  pollMs: number;
}

/** A MIDI interface with a cable from its output to its own input. It keeps its messages in order. */
export function loopedInterface({ latencyMs, jitterMs, pollMs }: InterfaceTiming): SimulatedDevice {
  const normal = seededNormal(2019);
  let lastMs = -Infinity;
  return {
    receive(bytes, arrivalMs) {
      const roundMs = arrivalMs + Math.max(0, latencyMs + jitterMs * normal());
      lastMs = Math.max(lastMs, pollMs > 0 ? Math.ceil(roundMs / pollMs) * pollMs : roundMs);
      return { reply: bytes, replyAtMs: lastMs };
    },
  };
}
