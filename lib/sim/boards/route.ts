import { byteMs, type Edge, MIDI_BAUD } from "../../midi/uart";
import { UartReceiver } from "../../midi/uart-receiver";
import type { DeviceUnderTest } from "./devices";
import type { Wire } from "./wire";

/** The way from the send board's MIDI out to the read board's MIDI in. */
export interface Route {
  edge(edge: Edge): void;
  /** Says that every edge before `untilMs` has been given. */
  advance(untilMs: number): void;
}

export function routeThrough(device: DeviceUnderTest, to: Wire): Route {
  if (device === "cable") return { edge: (edge) => to.add(edge), advance: () => undefined };
  return new UartReceiver(MIDI_BAUD, ({ byte, endMs }) => {
    for (const out of device.receive({ byte, atMs: endMs })) {
      to.send(out.byte, MIDI_BAUD, Math.max(endMs, out.atMs - byteMs()));
    }
  });
}
