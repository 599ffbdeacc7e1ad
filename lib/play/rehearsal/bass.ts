import { HeldKeys, type HeldNote } from "../instruments/held-keys";
import { PartPlanner, type Step } from "../instruments/part-planner";
import { Pedals } from "../instruments/pedals";
import { PitchBends } from "../instruments/pitch-bends";
import type { NotePlan } from "../instruments/string-planner";
import type { NoteMessage } from "../../midi/message";
import type { SongEvent } from "../../midi/song";
import { transposedNote } from "../player/transpose";
import { landingOf } from "./bends";
import type { ShowSetup } from "./show-setup";

/** One written note, and what the robot makes of it. */
export interface BassNote {
  /** As written, in song ms, whatever the tempo. A note that a pedal holds ends when the pedal lifts. */
  on: number;
  off: number;
  written: number;
  /** The pitch that is played or, for a dropped note, that could not be. */
  note: number;
  /** Its string's channel. For a dropped note it is the string that came nearest, or null if none has the note. */
  channel: number | null;
  outcome: NotePlan["outcome"];
  reason?: Extract<NotePlan, { outcome: "dropped" }>["reason"];
  /** Moved by octaves into range. */
  folded: boolean;
  /** Moved an octave to be on time. */
  rescued: boolean;
  lateMs: number;
  /** How much of it was lost when its string left for the next note. */
  cutMs: number;
  /** The semitones of bend that are played, if any. */
  bentBy?: number;
  /** Another pitch that its bend lands on, in the written key, which the robot does not play. */
  bendsTo?: number;
}

export interface Part {
  events: readonly SongEvent[];
  durationMs: number;
}

export const isLost = ({ outcome, lateMs }: BassNote): boolean => outcome === "dropped" || lateMs > 0;

interface Key extends HeldNote {
  readonly row: BassNote;
}

function unplanned({ note }: NoteMessage, on: number, off: number): BassNote {
  const fate = { outcome: "dropped", folded: false, rescued: false, lateMs: 0, cutMs: 0 } as const;
  return { on, off, written: note, note, channel: null, ...fate };
}

/** The part as the player would send it, with a row for each note. What never ends is ended by the song. */
function sent(
  { events, durationMs }: Part,
  { transpose, tempoPercent }: ShowSetup,
): (SongEvent & { row?: BassNote })[] {
  const [keys, pedals] = [new HeldKeys<Key>(), new Pedals()];
  return events.map(({ atMs, message }) => {
    for (const played of pedals.follow(message)) for (const key of keys.endedBy(played, atMs)) key.row.off = atMs;
    const row = message.type === "noteon" ? unplanned(message, atMs, durationMs) : undefined;
    if (row && "note" in message) keys.press(message.channel, message.note, { startMs: atMs, sounding: true, row });
    const moved = "note" in message ? { ...message, note: transposedNote(message.note, transpose) } : message;
    return { atMs: (atMs * 100) / tempoPercent, message: moved, row };
  });
}

/** Plays a part through the live node's planner, a note at a time. A note's `cutMs` is known only later. */
export function* playBass(part: Part, show: ShowSetup): Generator<BassNote> {
  const { profile, ...options } = show.strings;
  const planner = new PartPlanner<BassNote | undefined>(profile, options);
  const ringing = new Map<number, BassNote>();
  const bends = new PitchBends();
  if (options.otherMessages !== "send") for (const { message, atMs } of part.events) bends.follow(message, atMs);

  function* record(steps: Iterable<Step<BassNote | undefined>>): Generator<BassNote> {
    for (const { tag: row, plan, input, pitch = 0 } of steps) {
      if (!row || !plan || input.type !== "noteon") continue;
      row.outcome = plan.outcome;
      row.note = "note" in plan ? plan.note : input.note;
      row.channel = "string" in plan ? (profile.strings[plan.string - 1]?.channel ?? null) : null;
      if (plan.outcome === "dropped") row.reason = plan.reason;
      else {
        Object.assign(row, { rescued: plan.rescued, lateMs: plan.lateMs });
        row.folded = !plan.rescued && plan.note !== pitch;
        const bentBy = pitch - input.note;
        const landing = landingOf(bends.stays(input.channel, row.on, row.off), bentBy, row.off - row.on);
        if (bentBy !== 0) row.bentBy = bentBy;
        if (landing !== undefined) row.bendsTo = row.written + landing;
        const previous = ringing.get(plan.string);
        const leavesMs = (plan.commands.at(-1)?.sendMs ?? Infinity) - planner.latencyMs;
        if (previous && plan.outcome === "stolen") {
          previous.cutMs = Math.max(0, (previous.off * 100) / show.tempoPercent + previous.lateMs - leavesMs);
        }
        ringing.set(plan.string, row);
      }
      yield row;
    }
  }

  for (const { atMs, message, row } of sent(part, show)) {
    planner.add(message, atMs, row);
    // A millisecond short, because more may be written at this same moment.
    yield* record(planner.take(atMs - planner.lookaheadMs - 1));
  }
  yield* record(planner.take(Infinity));
}
