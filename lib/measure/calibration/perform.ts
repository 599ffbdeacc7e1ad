/** Plays a score in real time. */
import { type MidiMessage, noteOff } from "../../midi/message";
import type { Clock } from "../../base/time/clock";
import { pause } from "../../base/time/pause";
import { LEAD_MS, type Score } from "./score";

export interface Performance {
  score: Score;
  velocity: number;
  /** What the other instrument plays with each note. */
  partner: { channel: number; note: number };
  /** For the last note to be heard. */
  tailMs: number;
}

/** A string is damped just before its next note, and so never in the middle of a move. */
const DAMP_MS = 20;
/** Behind a dispatcher the carriage leaves early, and a longer note would have its string stolen. */
const SHORT_MS = 50;

/** `play` gets each message ahead of `atMs`, with the partner's if the pattern has one. */
export async function perform(
  { score, velocity, partner, tailMs }: Performance,
  clock: Clock,
  signal: AbortSignal,
  play: (atMs: number, message: MidiMessage, partners: MidiMessage | undefined, share: number) => void,
): Promise<void> {
  const startMs = clock.nowMs();
  const { channel = 1, openNote = 0 } = score.instrument.strings[score.string - 1] ?? {};
  const hasPartner = score.pattern !== "moves";
  const until = (ms: number): Promise<void> => pause(clock, startMs + ms - clock.nowMs(), signal);
  for (const [index, { atMs, gapMs, to }] of score.notes.entries()) {
    const [note, share, offMs] = [
      openNote + to,
      index / score.notes.length,
      atMs + (score.pattern === "straddle" ? SHORT_MS : gapMs - DAMP_MS),
    ];
    await until(atMs - LEAD_MS);
    play(
      startMs + atMs,
      { type: "noteon", channel, note, velocity },
      hasPartner ? { type: "noteon", ...partner, velocity } : undefined,
      share,
    );
    play(
      startMs + offMs,
      noteOff(channel, note, score.instrument.noteOffVelocity),
      hasPartner ? noteOff(partner.channel, partner.note) : undefined,
      share,
    );
  }
  const { atMs = 0, gapMs = 0 } = score.notes.at(-1) ?? {};
  await until(atMs + Math.max(gapMs, tailMs));
}
