import type { InstrumentAction } from "../../ports/instrument-action";

export interface Response {
  /** Bytes that come back out of the device at once. */
  reply?: readonly number[];
  /** When they do, if it is later. */
  replyAtMs?: number;
  /** When the message makes a sound. */
  soundsAtMs?: number;
  /** What a microphone hears of it. A sound with none is heard as a struck bar. */
  action?: InstrumentAction;
}

/** A simulated device knows only the bytes of each message and when they arrive. */
export interface SimulatedDevice {
  receive(bytes: readonly number[], arrivalMs: number): Response;
}
