/** Microphones at simulated instruments, heard by a card with a latency and a clock of its own. */
import { isDeepStrictEqual } from "node:util";
import type { InstrumentAction } from "../../ports/instrument-action";
import type { AnalogueSignal } from "./analogue-signal";
import type { PlayedNote } from "./instrument-sound";
import type { ParametersOf } from "./rigs";
import { roomSignals } from "./room";
import { isChosen } from "./share";

/** A pick that catches the string a second time, with this share of its velocity. */
const [BOUNCE_MS, BOUNCE_SHARE] = [70, 0.8];
/** A damper that is called for during the move comes down no sooner than this after the pluck. */
const DAMPER_MS = 40;

type Faults = Pick<ParametersOf<"microphones">, "missPercent" | "doublePercent">;

/** A string rings until it is damped or plucked again. A drum or a bar rings until it has died away. */
export function playedNotes(actions: InstrumentAction[], { missPercent, doublePercent }: Faults): PlayedNote[] {
  const notes: PlayedNote[] = [];
  const ringing = new Map<number, PlayedNote>();
  const end = (note: PlayedNote | undefined, atMs: number): void => {
    if (note) note.endMs = Math.min(note.endMs ?? Infinity, atMs);
  };
  const sound = (note: PlayedNote, string?: number): void => {
    notes.push(note);
    if (string === undefined || note.isMissed) return;
    end(ringing.get(string), note.atMs);
    ringing.set(string, note);
  };
  let count = 0;
  // Each node that sends to a port tells of all that its instrument does.
  for (const action of actions.filter((one, i) => !isDeepStrictEqual(one, actions[i - 1]))) {
    if (action.kind === "damp") {
      const note = ringing.get(action.string);
      if (note) end(note, Math.max(action.atMs, note.atMs + DAMPER_MS));
      continue;
    }
    const { kind, note, velocity, atMs } = action;
    const { string, moveMs = 0 } = action.kind === "pluck" ? action : {};
    const [isMissed, isDoubled] = [isChosen(count, missPercent), isChosen(count + 3, doublePercent)];
    count++;
    sound({ kind, note, velocity, atMs, moveMs, isMissed }, string);
    if (isDoubled && !isMissed)
      sound({ kind, note, velocity: BOUNCE_SHARE * velocity, atMs: atMs + BOUNCE_MS }, string);
  }
  return notes;
}

/** `actions` are, for each channel, in the order of their messages, and from the start of the take on the computer's clock. */
export function microphones(parameters: ParametersOf<"microphones">, actions: InstrumentAction[][]): AnalogueSignal[] {
  const onCard = (ms: number): number => (ms + parameters.cardMs) * (1 + parameters.clockPpm / 1e6);
  const instruments = actions.map((own) =>
    playedNotes(own, parameters).map(({ atMs, endMs = Infinity, ...note }) => ({
      ...note,
      atMs: onCard(atMs),
      endMs: onCard(endMs),
    })),
  );
  return roomSignals(instruments, parameters);
}
