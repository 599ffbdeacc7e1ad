import { decode, type NoteMessage, normalised } from "../../midi/message";
import type { PlayMode } from "../../play/routing/metadata";
import type { Trace } from "../../ports/io/protocol";
import { keyLatencyMs } from "../../profiles/key-profile";
import { fretFor, panMs, type StringProfile } from "../../profiles/string-profile";
import type { Member } from "./outputs";

/** A note-on or note-off that has left a member's port. */
export interface SentNote {
  member: string;
  isOn: boolean;
  mode: PlayMode;
  channel: number;
  /** The pitch that sounds, or the General MIDI drum, whatever number went on the wire. */
  note: number;
  velocity: number;
  /** When the band means it to sound. A trim is not in this. */
  meantMs: number;
  /** The trim that it was sent with, as near as is known. */
  trimMs: number;
  sentMs: number;
  /** When it sounds: as a simulated robot says, or else as its profile predicts. */
  soundsMs: number;
  /** For a string robot: the string, from 0, its fret, and when the carriage set off. */
  on?: { string: number; fret: number; leftMs: number };
}

type Sounded = Pick<SentNote, "note" | "soundsMs" | "on">;

/** Reads one member's traces, and follows its carriages. */
export class SentNotes {
  readonly strings = new Map<number, { fret: number; pluckMs: number }>();

  read(member: Member, mode: PlayMode, trace: Trace, trimMs: number): SentNote | undefined {
    const message = normalised(decode(trace.bytes));
    if (message.type !== "noteon" && message.type !== "noteoff") return undefined;
    const sounded = this.sounded(member, message, trace);
    if (!sounded) return undefined;
    if (mode === "direct" && sounded.on && message.type === "noteon") member.moved?.(message.channel, sounded.on.fret);
    return {
      member: member.id,
      isOn: message.type === "noteon",
      mode,
      channel: message.channel,
      velocity: message.velocity,
      meantMs: trace.originMs + (mode === "direct" ? 0 : (trace.latencyMs ?? 0)),
      trimMs: mode === "together" ? trimMs : 0,
      sentMs: trace.sentMs,
      ...sounded,
    };
  }

  private sounded(member: Member, message: NoteMessage, trace: Trace): Sounded | undefined {
    const { robot } = member.setup();
    if (robot.kind === "strings") return this.plucked(robot.profile, message, trace);
    const after = (note: number, latencyMs: number): Sounded => ({
      note,
      soundsMs: trace.soundsAtMs ?? trace.sentMs + latencyMs,
    });
    if (robot.kind === "keys") {
      const { profile } = robot;
      const key = profile.keys.find(({ note, sends = note }) => sends === message.note);
      return (
        key &&
        after(
          key.note,
          message.type === "noteon" ? keyLatencyMs(profile, key, message.velocity) : (profile.releaseMs ?? 0),
        )
      );
    }
    const drums = robot.kind === "arms" ? robot.arms.flatMap((arm) => arm.drums) : [];
    const same = drums.filter(({ robotNote }) => robotNote === message.note);
    const drum = same.find(({ songNote }) => songNote === message.note) ?? same[0];
    return after(drum?.songNote ?? message.note, member.latencyMs());
  }

  private plucked(profile: StringProfile, { type, channel, note }: NoteMessage, trace: Trace): Sounded | undefined {
    const string = profile.strings.findIndex((spec) => spec.channel === channel);
    const spec = profile.strings[string];
    const fret = spec && fretFor(profile, spec, note);
    if (fret === undefined) return undefined;
    const before = this.strings.get(string) ?? { fret: 0, pluckMs: -Infinity };
    const leftMs = Math.max(trace.sentMs, before.pluckMs);
    const soundsMs = type === "noteoff" ? leftMs : (trace.soundsAtMs ?? leftMs + panMs(profile, before.fret, fret));
    if (type === "noteon") this.strings.set(string, { fret, pluckMs: soundsMs });
    return { note, soundsMs, on: { string, fret, leftMs } };
  }
}
