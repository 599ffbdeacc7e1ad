/** What the page is told of the listening. The page shares this file, so it imports nothing that needs Node.js. */

/** The most that listening moves an instrument by itself. */
export const MOST_CORRECTION_MS = 60;
export const CHECK_BEFORE_MINUTES = 5;
export const [WEAR_STEP_MS, MOST_WEAR_MS] = [25, 100];
/** Its title, while it has the instruments. */
export const SOUND_CHECK = "Sound check";

/** An instrument's lateness on one day, with no trim or correction, against the rest of the band. */
export interface Day {
  day: string;
  lateMs: number;
}

export interface MemberView {
  id: string;
  status: string;
  correctionMs: number;
  days: Day[];
  /** The names of its silent keys or strings that the planner could play round, and of those that it does. */
  avoidable: string;
  avoided: string;
  /** Only a simulated robot has this. */
  wornMs?: number;
}

export interface CheckView {
  headline: string;
  findings: { id: string; text: string; isGood: boolean }[];
  canApply: boolean;
}

export interface ListeningView {
  isSimulated: boolean;
  /** It is `off` with no microphone, or with nothing that its microphone could hear. */
  state: "off" | "idle" | "listening" | "holding" | "checking";
  status: string;
  corrects: boolean;
  checksBeforeOpening: boolean;
  members: MemberView[];
  check?: CheckView;
}
