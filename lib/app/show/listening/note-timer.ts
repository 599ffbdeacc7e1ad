import { quantile } from "../../../base/numbers";
import { Listener } from "../../../measure/listening/listener";
import { type ExpectedNote, type Hearing, REASONS } from "../../../measure/listening/notes";
import { CardClock } from "./card-clock";
import type { AwaitedNote, HeardNote, Start } from "./protocol";

/** How far an instrument is sought from where its profile puts it, the card's own latency included. */
const APART_MS = 250;
/** Two instruments that play one note this close cannot be told apart, whichever of them has drifted. */
const DOUBLED_MS = 120;
const [FRAME_MS, AROUND_MS, QUIET_SHARE] = [20, 300, 0.2];
const SPARE_MS = 10_000;

type Expected = ExpectedNote & { awaited: AwaitedNote; isDoubled: boolean };

/** Times the band's notes in one unbroken stream of sound, of which it holds only the last few seconds. */
export class NoteTimer {
  private readonly listener: Listener<Expected>;
  private readonly clock = new CardClock();
  private readonly frameSize: number;
  /** A ring of each frame's variance. */
  private readonly powers: Float32Array;
  private frame = { sum: 0, squares: 0 };
  private samples = 0;
  private recent: Expected[] = [];

  constructor(
    private readonly start: Pick<Start, "members" | "passageMs">,
    private readonly sampleRate: number,
  ) {
    const { members, passageMs } = start;
    const placements = members.map(({ isPitched }, channel) => ({ channel, input: 0, isPitched }));
    this.listener = new Listener({ sampleRate, placements, lagMs: 0, apartMs: APART_MS, passageMs });
    this.frameSize = Math.round((FRAME_MS * sampleRate) / 1000);
    this.powers = new Float32Array(Math.ceil((passageMs + SPARE_MS) / FRAME_MS));
  }

  /** Notes from before the stream began are passed over. */
  expect(notes: readonly AwaitedNote[]): void {
    const { members } = this.start;
    for (const awaited of notes) {
      const { member, note, velocity, predictedMs, meantMs } = awaited;
      const [channel, atMs] = [members.findIndex(({ id }) => id === member), predictedMs - this.clock.offsetMs];
      if (channel < 0 || atMs < 0) continue;
      const expected = { channel, note, velocity, atMs, awaited, isDoubled: false };
      for (const other of this.recent) {
        const isAlike = other.note === note && members[other.channel]?.isPitched === members[channel]?.isPitched;
        if (isAlike && other.channel !== channel && Math.abs(other.awaited.meantMs - meantMs) < DOUBLED_MS)
          other.isDoubled = expected.isDoubled = true;
      }
      this.recent.push(expected);
      this.listener.expect([expected]);
    }
    const nowMs = (this.samples * 1000) / this.sampleRate;
    this.recent = this.recent.filter(({ atMs }) => atMs > nowMs - 1000);
  }

  push(block: Float32Array, arrivalMs: number): HeardNote[] {
    this.measure(block);
    this.clock.follow((this.samples * 1000) / this.sampleRate, arrivalMs);
    return this.answers(this.listener.push([block]));
  }

  finish(): HeardNote[] {
    return this.answers(this.listener.finish());
  }

  private measure(block: Float32Array): void {
    const { frameSize, powers } = this;
    let { sum, squares } = this.frame;
    for (const sample of block) {
      sum += sample;
      squares += sample * sample;
      if (++this.samples % frameSize > 0) continue;
      powers[(this.samples / frameSize - 1) % powers.length] = Math.max(
        0,
        squares / frameSize - (sum / frameSize) ** 2,
      );
      sum = squares = 0;
    }
    this.frame = { sum, squares };
  }

  private floorAt(ms: number): number {
    const { frameSize, powers } = this;
    const frameAt = (atMs: number): number => Math.floor((atMs * this.sampleRate) / 1000 / frameSize);
    const end = Math.min(frameAt(ms + AROUND_MS), Math.floor(this.samples / frameSize));
    const around: number[] = [];
    for (let at = Math.max(0, frameAt(ms - AROUND_MS)); at < end; at++) around.push(powers[at % powers.length] ?? 0);
    return around.length > 0 ? Math.sqrt(quantile(around, QUIET_SHARE)) : 0;
  }

  private answers(hearings: Hearing<Expected>[]): HeardNote[] {
    return hearings
      .map(({ expected, heardMs, reason, peak = 0 }): HeardNote => {
        const note = { ...expected.awaited, peak, floor: this.floorAt(expected.atMs) };
        if (expected.isDoubled || reason === REASONS.doubled) return { ...note, outcome: "doubled" };
        if (heardMs !== null) return { ...note, outcome: "heard", heardMs: heardMs + this.clock.offsetMs };
        return { ...note, outcome: reason === REASONS.silent || reason === REASONS.crosstalk ? "silent" : "unclear" };
      })
      .sort((a, b) => a.meantMs - b.meantMs);
  }
}
