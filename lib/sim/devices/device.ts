export interface Response {
  /** Bytes that come back out of the device at once. */
  reply?: readonly number[];
  /** When they do, if it is later. */
  replyAtMs?: number;
  /** When the message makes a sound. */
  soundsAtMs?: number;
}

/** A simulated device knows only the bytes of each message and when they arrive. */
export interface SimulatedDevice {
  receive(bytes: readonly number[], arrivalMs: number): Response;
}
