/** What passes between Node-RED and the recording process. */
import type { SerialisedError } from "../../base/jobs/serialised-error";
import type { TakePlan } from "../recordings/take";

export interface SoundCard {
  /** An address from the list of devices, or "" for the system's default. */
  input: string;
  output: string;
  /** The device's first so many. Left out, it is all that it has, up to 8. */
  channels?: number;
  /** Which of its own rates a card is set to, where the system leaves that to Tutti. */
  sampleRate?: number;
}

export type Request = { type: "record"; card: SoundCard; plan: TakePlan } | { type: "stop" };

export type Report =
  | { type: "started" }
  | { type: "levels"; peaks: number[]; elapsedMs: number }
  /** All of them so far. They are sent as they arise, so that a crash loses none. */
  | { type: "warnings"; warnings: string[] }
  /** `unsaved` says why the rest of the take could not be written. */
  | { type: "finished"; unsaved?: SerialisedError }
  | { type: "crashed"; message: string }
  | ({ type: "failed" } & SerialisedError);
