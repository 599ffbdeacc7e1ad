/** Wearing a simulated robot out. It knows only the bytes that it gets, so it is told by a message of its own. */
import type { SimulatedDevice } from "./device";

/** 0x7D is the manufacturer's number that MIDI 1.0 keeps for non-commercial use. */
const HEAD = [0xf0, 0x7d, 0x54, 0x57];

/** From then on, it takes `ms` (0 to 127) longer over everything. */
export const wearBytes = (ms: number): number[] => [...HEAD, ms, 0xf7];

export function wearable(device: SimulatedDevice): SimulatedDevice {
  let wornMs = 0;
  return {
    receive(bytes, arrivalMs) {
      if (bytes.length !== HEAD.length + 2 || HEAD.some((byte, index) => bytes[index] !== byte))
        return device.receive(bytes, arrivalMs + wornMs);
      wornMs = bytes[HEAD.length] ?? 0;
      return {};
    },
  };
}
