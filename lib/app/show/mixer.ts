import { type MidiMessage, noteOff } from "../../midi/message";
import { notesOf, playsDrums } from "../../play/band/member";
import type { PlayMode } from "../../play/routing/metadata";
import { startingAt } from "../../base/time/timing";
import type { Band } from "./band";
import type { Member } from "./outputs";
import type { Saved } from "./saved";
import { Shifts } from "./shifts";

const TEST_NOTE_MS = 500;
const [SNARE, MIDDLE_C] = [38, 60];

export const channelFor = (member: Member): number => (playsDrums(member.setup()) ? 10 : 1);

export function testNoteOf(member: Member): number {
  const setup = member.setup();
  const notes = notesOf(setup.robot);
  if (playsDrums(setup)) return notes.includes(SNARE) ? SNARE : (notes[0] ?? SNARE);
  return setup.robot.kind === "synth" ? MIDDLE_C : (notes[Math.floor(notes.length * 0.6)] ?? MIDDLE_C);
}

export function testMessages(member: Member, note: number): { message: MidiMessage; afterMs: number }[] {
  const channel = channelFor(member);
  return [
    { message: { type: "noteon", channel, note, velocity: 100 }, afterMs: 0 },
    { message: noteOff(channel, note), afterMs: TEST_NOTE_MS },
  ];
}

/** Mutes and trims, and says how each note is to be played. */
export class Mixer {
  /** The members whose ports are down. Planning for a robot that gets nothing would lose track of it. */
  readonly missing = new Set<string>();
  readonly shifts = new Shifts();
  /** What listening adds to a member's trim. */
  correctionOf: (id: string) => number = () => 0;
  private readonly lastDueMs = new Map<string, number>();
  private readonly modes = new Map<string, PlayMode>();

  constructor(
    private readonly band: Band,
    private readonly saved: Pick<Saved, "options">,
    /** A note came while its instrument was missing. */
    private readonly lost: (id: string) => void,
  ) {}

  /** How long after it is written the last instrument sounds. */
  get lagMs(): number {
    return this.band.totalMs;
  }

  /** A message of a song. Real-time path. */
  play(id: string, message: MidiMessage, originMs: number, isDownbeat = false): void {
    if (this.saved.options.compensate) this.playTogether(id, message, originMs, isDownbeat);
    else this.admitted(id, message, "direct")?.send(message, startingAt(originMs), "direct", isDownbeat);
  }

  /** A message that sounds the band's total and the member's trim after `originMs`. Give them in order. */
  playTogether(id: string, message: MidiMessage, originMs: number, isDownbeat = false): void {
    const member = this.admitted(id, message, "together");
    if (!member) return;
    const shiftMs = this.band.mixOf(id).trimMs + this.correctionOf(id);
    this.shifts.set(id, originMs, shiftMs);
    // A trim that is shortened in mid-note must not let the note-off overtake its note-on.
    const due = Math.max(this.lastDueMs.get(id) ?? -Infinity, originMs + shiftMs);
    this.lastDueMs.set(id, due);
    member.send(message, { origin: originMs, due, latency: 0 }, "together", isDownbeat);
  }

  /** A message that waits for no other instrument. */
  playLive(id: string, message: MidiMessage, originMs: number): void {
    this.admitted(id, message, "live")?.send(message, startingAt(originMs), "live");
  }

  test(member: Member, nowMs: number, note = testNoteOf(member)): void {
    for (const { message, afterMs } of testMessages(member, note)) this.playLive(member.id, message, nowMs + afterMs);
  }

  /** Calls back all that can be called back. */
  cut(ids: readonly string[] = this.band.members.map(({ id }) => id)): void {
    for (const id of ids) {
      this.band.member(id)?.cancel();
      this.lastDueMs.delete(id);
      this.modes.delete(id);
    }
  }

  /** A muted synth still gets its programs and controllers, so that it sounds right when it is let back in. */
  private admitted(id: string, message: MidiMessage, mode: PlayMode): Member | undefined {
    const member = this.band.member(id);
    if (this.band.mixOf(id).muted && (message.type === "noteon" || member?.setup().robot.kind !== "synth"))
      return undefined;
    if (this.missing.has(id)) {
      if (message.type === "noteon") this.lost(id);
      return undefined;
    }
    // Notes of two modes would overtake each other, as when a song starts during a test note.
    if ((this.modes.get(id) ?? mode) !== mode) this.cut([id]);
    this.modes.set(id, mode);
    return member;
  }
}
