import type { StringProfile } from "../../profiles/string-profile";
import type { MidiMessage } from "../../midi/message";
import type { ShowSetup } from "../../play/rehearsal/show-setup";
import type { Timing } from "../../base/time/timing";
import type { Instrument } from "./view";

/** The ways to the instruments, in the order of the node's outputs. A direct one leads straight to the port. */
export const ROUTES = ["bass", "liveBass", "directBass", "drums", "synth", "directSynth"] as const;
export type Route = (typeof ROUTES)[number];

export const ROUTES_TO: Record<Instrument, readonly Route[]> = {
  bass: ["bass", "liveBass", "directBass"],
  drums: ["drums"],
  synth: ["synth", "directSynth"],
};

/** A note's label in its trace: of a song with compensation, of one without, or from a key or a test. */
export type PlayMode = "together" | "direct" | "live";

/** The flow that the show plays through, as it is now. */
export interface ShowOutputs {
  send(route: Route, message: MidiMessage, timing: Timing, playMode: PlayMode): void;
  /** Drops what is queued for an instrument, and ends its notes. */
  cancel(instrument: Instrument): void;
  /** How long after it is written a note of a song sounds. */
  totalMs(): number;
  /** How long the instrument takes by itself. */
  latencyMs(instrument: Instrument): number;
  profile(): StringProfile;
  robots(): Pick<ShowSetup, "strings" | "drums">;
  /** What the instrument's own nodes have counted. */
  tally(instrument: Instrument): { stolen: number; dropped: number };
  /** Tells the planners of a move that none of them planned. */
  moved(channel: number, fret: number): void;
  reserveKeyboard(reserved: boolean): void;
}
