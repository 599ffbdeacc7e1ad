import { median } from "../../../base/numbers";
import { Listener } from "../../../measure/listening/listener";
import { type ExpectedNote, type Hearing, pitchHz, REASONS } from "../../../measure/listening/notes";
import { CardClock } from "./card-clock";
import { NoteLevels } from "./note-levels";
import { Presence } from "./presence";
import type { AwaitedNote, HeardNote, Start } from "./protocol";

/** How far an instrument is sought from where its profile puts it, the card's own latency included. */
const APART_MS = 250;
/** Two instruments that play one note this close cannot be told apart, whichever of them has drifted. */
const DOUBLED_MS = 120;
/** A pitched note that begins this near a drum stroke may fill its bands, over this range of its own pitch. */
const [TOGETHER_MS, BELOW, ABOVE] = [70, 0.5, 10];
/** Under this pitch, a drum's thud passes for the note. */
const DRUM_HZ = 200;
const SPARE_MS = 8000;
const FOLLOWED = 31;

interface Expected extends ExpectedNote {
  awaited: AwaitedNote;
  isDoubled: boolean;
  isUnderDrum: boolean;
  /** Of the pitched notes that sound with it. */
  othersHz: number[];
}

interface Followed {
  isPitched: boolean;
  presence: Presence;
  /** Of its latest notes, against where they were expected. */
  latesMs: number[];
  /** By drum: from its onset to its steepest rise, in its latest strokes with no pitched note. */
  swellsMs: Map<number, number[]>;
}

/** A pitched note's start, if it is close by, is taken for a drum's. The rise of the drum's own bands is not. */
function strokeMsOf({ expected, heardMs, riseMs }: Hearing<Expected>, { swellsMs }: Followed): number | null {
  if (heardMs === null || riseMs === undefined) return heardMs;
  const known = swellsMs.get(expected.note) ?? [];
  if (expected.othersHz.length > 0) return riseMs - (median(known) || 0);
  swellsMs.set(expected.note, [...known, riseMs - heardMs].slice(-FOLLOWED));
  return heardMs;
}

/** Times the band's notes in one unbroken stream of sound, of which it holds only the last few seconds. */
export class NoteTimer {
  private readonly listener: Listener<Expected>;
  private readonly levels: NoteLevels;
  private readonly clock = new CardClock();
  private readonly ids: string[];
  private readonly members: Followed[];
  private recent: Expected[] = [];

  constructor({ members, passageMs }: Pick<Start, "members" | "passageMs">, sampleRate: number) {
    const placements = members.map(({ isPitched }, channel) => ({ channel, input: 0, isPitched }));
    this.listener = new Listener({ sampleRate, placements, lagMs: 0, apartMs: APART_MS, passageMs, isLive: true });
    this.levels = new NoteLevels(sampleRate, passageMs + SPARE_MS);
    this.ids = members.map(({ id }) => id);
    this.members = members.map(({ isPitched }) => ({
      isPitched,
      presence: new Presence(isPitched),
      latesMs: [],
      swellsMs: new Map(),
    }));
  }

  /** Notes from before the stream began are passed over. */
  expect(notes: readonly AwaitedNote[]): void {
    for (const awaited of notes) {
      const { member, note, velocity, predictedMs } = awaited;
      const [channel, atMs] = [this.ids.indexOf(member), predictedMs - this.clock.offsetMs];
      if (channel < 0 || atMs < 0) continue;
      const expected = { channel, note, velocity, atMs, awaited, isDoubled: false, isUnderDrum: false, othersHz: [] };
      for (const other of this.recent) {
        this.meet(expected, other);
        this.meet(other, expected);
      }
      this.recent.push(expected);
      this.listener.expect([expected]);
    }
    this.recent = this.recent.filter(({ atMs }) => atMs > this.levels.endMs - 1000);
  }

  push(block: Float32Array, arrivalMs: number): HeardNote[] {
    this.levels.push(block);
    this.clock.follow(this.levels.endMs, arrivalMs);
    return this.answers(this.listener.push([block]));
  }

  finish(): HeardNote[] {
    return this.answers(this.listener.finish());
  }

  private meet(one: Expected, other: Expected): void {
    const apartMs = Math.abs(one.awaited.meantMs - other.awaited.meantMs);
    if (one.channel === other.channel || apartMs >= DOUBLED_MS) return;
    const [isPitched, isOtherPitched] = [one, other].map(({ channel }) => this.members[channel]?.isPitched);
    if (one.note === other.note && isPitched === isOtherPitched) one.isDoubled = true;
    if (apartMs >= TOGETHER_MS) return;
    if (!isPitched && isOtherPitched) one.othersHz.push(pitchHz(other.note));
    one.isUnderDrum ||= !isOtherPitched;
  }

  /** Those that were timed come first, to show where the rest should be and how they should sound. */
  private answers(hearings: Hearing<Expected>[]): HeardNote[] {
    const timed = hearings.filter(({ heardMs }) => heardMs !== null);
    return [...timed, ...hearings.filter(({ heardMs }) => heardMs === null)]
      .flatMap((hearing) => this.answer(hearing) ?? [])
      .sort((a, b) => a.meantMs - b.meantMs);
  }

  private answer(hearing: Hearing<Expected>): HeardNote | undefined {
    const { expected, reason } = hearing;
    const { awaited, atMs, note, velocity, othersHz } = expected;
    const member = this.members[expected.channel];
    if (!member) return undefined;
    const heardMs = member.isPitched ? hearing.heardMs : strokeMsOf(hearing, member);
    const latesMs = member.latesMs.length > 0 ? member.latesMs : this.members.flatMap((other) => other.latesMs);
    const levels = this.levels.at(heardMs ?? atMs + (median(latesMs) || 0), member.isPitched ? note : undefined);
    if (!levels) return undefined;
    // Among other sounds, a low note's start is known only to half a cycle.
    const blurMs = member.isPitched ? 500 / pitchHz(note) : 0;
    const answer = { ...awaited, blurMs, peak: levels.peak, floor: levels.floor };
    if (expected.isDoubled || reason === REASONS.doubled) return { ...answer, outcome: "doubled" };
    const isShared = levels.hz.map((hz) => othersHz.some((other) => hz > BELOW * other && hz < ABOVE * other));
    const isMissing = member.presence.isMissing(note, { ...levels, velocity, isShared }, heardMs !== null);
    if (heardMs === null) return { ...answer, outcome: isMissing ? "silent" : "unclear" };
    const mayBeDrum = member.isPitched && expected.isUnderDrum && pitchHz(note) < DRUM_HZ;
    if (isMissing) return { ...answer, outcome: mayBeDrum ? "silent" : "faint" };
    member.latesMs = [...member.latesMs, heardMs - atMs].slice(-FOLLOWED);
    return { ...answer, outcome: "heard", heardMs: heardMs + this.clock.offsetMs };
  }
}
