/** Plays a part through the key planner, with no clock. */
import { isDownbeat } from "../../midi/bars";
import { normalised } from "../../midi/message";
import type { Pace, SongEvent } from "../../midi/song";
import type { Pulse } from "../keys/duty";
import { type KeyedSetup, type KeyPlan, KeyPlanner } from "../keys/key-planner";
import type { Note } from "../keys/note-window";
import type { Playing } from "./show-setup";

/** Times are in song ms. A note that is sent sounds at `on`. */
export interface KeyNote {
  on: number;
  /** After any transposition. */
  written: number;
  /** The key that plays it, or that would have. */
  note: number | null;
  velocity: number;
  outcome: KeyPlan<unknown>["outcome"];
  /** Null unless it is sent. */
  sendMs: number | null;
  endMs: number | null;
  reason?: (KeyPlan<unknown> & { outcome: "dropped" })["reason"];
}

export type KeyedPlaying = KeyedSetup & Partial<Pick<Playing, "tempoPercent" | "transpose">>;

function transposed(note: number, semitones: number): number {
  const moved = note + semitones;
  return moved < 0 || moved > 127 ? transposed(moved, moved < 0 ? 12 : -12) : moved;
}

function rowOf(on: number, { note: written, velocity }: Note, plan: KeyPlan<number>): KeyNote {
  const { outcome } = plan;
  if (plan.outcome === "dropped") {
    const note = plan.key?.note ?? null;
    return { on, written, note, velocity, outcome, sendMs: null, endMs: null, reason: plan.reason };
  }
  const { strike } = plan;
  return { on, written, note: strike.key.note, velocity: strike.velocity, outcome, sendMs: null, endMs: null };
}

/** A row for each note of `events`, in their order. */
export function playKeys(events: readonly SongEvent[], paces: readonly Pace[], setup: KeyedPlaying): KeyNote[] {
  const { profile, tempoPercent = 100, transpose = 0 } = setup;
  const [planner, speed] = [new KeyPlanner<number>(profile, setup), tempoPercent / 100];
  for (const event of events) {
    let message = normalised(event.message);
    if (transpose !== 0 && !profile.drums && "note" in message)
      message = { ...message, note: transposed(message.note, transpose) };
    planner.add(message, event.atMs / speed, event.atMs, message.type === "noteon" && isDownbeat(paces, event.atMs));
  }
  const rows: KeyNote[] = [];
  const sent: { row: KeyNote; pulse: Pulse }[] = [];
  for (const { tag, note, plan } of planner.take(Infinity)) {
    if (!note || !plan) continue;
    const row = rowOf(tag, note, plan);
    rows.push(row);
    if (plan.outcome === "played" || plan.outcome === "folded") sent.push({ row, pulse: plan.strike });
  }
  // Only now, because a later note may shorten an earlier one.
  for (const { row, pulse } of sent) {
    row.sendMs = pulse.sendMs * speed;
    row.endMs = pulse.endMs * speed;
  }
  return rows;
}
