import { DRUMBOT_LATENCY_MS } from "../../profiles/drum-kit";
import { decode, normalised } from "../../midi/message";
import type { SimulatedDevice } from "./device";

/** Strikes every note-on after the firmware's fixed wait. The travel of the arms is not modelled. */
export const drumbot: SimulatedDevice = {
  receive(bytes, arrivalMs) {
    const message = normalised(decode(bytes));
    if (message.type !== "noteon") return {};
    const atMs = arrivalMs + DRUMBOT_LATENCY_MS;
    return { soundsAtMs: atMs, action: { kind: "drum", atMs, note: message.note, velocity: message.velocity } };
  },
};
