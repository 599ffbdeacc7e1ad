/** What a simulated instrument does that a simulated microphone can hear. Strings count from 0. */
export type InstrumentAction =
  /** The carriage moves for `moveMs`, up to the pluck. */
  | { kind: "pluck"; atMs: number; note: number; velocity: number; string: number; moveMs: number }
  | { kind: "damp"; atMs: number; string: number }
  | { kind: "drum" | "bar"; atMs: number; note: number; velocity: number };
