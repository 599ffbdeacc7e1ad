/** What the show and its listening know of each other. */
import type { Clock } from "../../base/time/clock";
import type { InstrumentAction } from "../../ports/instrument-action";
import type { Trace } from "../../ports/io/protocol";
import type { Band } from "./band";
import type { Command } from "./commands";
import type { ControlArbiter } from "./control-arbiter";
import type { ListeningView } from "./listening-view";
import type { Mixer } from "./mixer";
import type { Monitor } from "./monitor";
import type { Saved } from "./saved";
import type { SetlistPlayer } from "./setlist-player";
import type { Fault } from "./view";

export type ListeningCommand = Extract<Command, { do: "check" | "trim" | "listen" | "avoid" | "wear" }>;

export interface ListenedShow {
  clock: Clock;
  today: () => Date;
  saved: Pick<Saved, "options">;
  band: Band;
  mixer: Mixer;
  monitor: Monitor;
  setlistPlayer: SetlistPlayer;
  arbiter: ControlArbiter;
  changed: () => void;
  /** There are new points for the chart, and nothing else. */
  plotted: () => void;
  /** An instrument has lost or regained notes. */
  rearrange: () => void;
}

export interface Listening {
  readonly view: ListeningView;
  readonly faults: Fault[];
  readonly isChecking: boolean;
  /** Throws if it cannot be done, and then nothing has changed. */
  obey(command: ListeningCommand): void;
  follow(trace: Trace): void;
  /** For a simulated microphone. */
  acted(port: string, action: InstrumentAction): void;
  /** Opens or closes the microphone, to suit what the show is doing. */
  review(): void;
  /** Gives up a sound check. */
  cancelCheck(): void;
  deployed(): void;
  close(): void;
}
