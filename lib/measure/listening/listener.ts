/** Times the notes of a score in a stream of sound. It holds a fixed length of that sound, however long the stream is. */
import { clamp, median } from "../../base/numbers";
import { type Alignment, dueMs } from "./alignment";
import { SoundBuffer } from "./buffer";
import { isChance, isCoherent, isSteady, soundedShare } from "./coherence";
import { Instrument } from "./instrument";
import { type ExpectedNote, type Hearing, type Placement, type Reason, REASONS } from "./notes";
import { hearPassage, REACH_MS, type Share } from "./passage";
import { type Search, search } from "./search";
import type { Slot } from "./slot";
import type { Spectra } from "./spectra";

export interface Listening {
  sampleRate: number;
  placements: Placement[];
  /** How far one instrument may lag or lead the rest throughout. The default covers DrumBot's 2 s. */
  apartMs?: number;
  /** When song time 0 is in the stream, to within `apartMs`. Without it, the song is sought. */
  lagMs?: number;
  /** How much new sound is gathered before it answers. More gives it more strikes to compare. */
  passageMs?: number;
  /** The notes were sent to sound at their times, so each is sought close by, and answered sooner. It needs `lagMs`. */
  isLive?: boolean;
}

/** Of a passage's sound, this much is heard again with the next. */
const KEPT_MS = 4000;
const LIVE_REACH_MS = 150;
/** A live instrument follows no fewer notes than this, and is sought afresh after so many passages astray. */
const [LEAST_FOLLOWED, MOST_ASTRAY, ASTRAY_MS] = [4, 5, 90];
/** An instrument may have no pitches if under this share of them is heard. */
const MOST_PITCHES = 0.3;
/** So many notes of which none is heard suggest that the take has jumped. */
const LEAST_LOST = 8;
const FOLLOWED = 15;

interface Attempt<Note extends ExpectedNote> {
  lagMs: number;
  slots: Map<Share<Note>, Slot<Note>[]>;
  /** The instruments that were heard well enough to follow. */
  found: Set<Instrument>;
}

export class Listener<Note extends ExpectedNote = ExpectedNote> {
  private readonly instruments: Map<number, Instrument<Note>>;
  private readonly buffer: SoundBuffer;
  private readonly apartMs: number;
  private readonly reachMs: number;
  private lagMs?: number;

  constructor(private readonly listening: Listening) {
    const { placements, sampleRate, apartMs = 3000, passageMs = 20_000 } = listening;
    this.instruments = new Map(placements.map((placement) => [placement.channel, new Instrument(placement)]));
    const inputs = placements.map(({ input }) => input);
    this.buffer = new SoundBuffer(inputs, sampleRate, passageMs + KEPT_MS);
    this.apartMs = apartMs;
    this.reachMs = listening.isLive ? LIVE_REACH_MS : REACH_MS;
    this.lagMs = listening.lagMs;
  }

  /** A note must be told before its sound is pushed. Each is answered once. */
  expect(notes: Iterable<Note>): void {
    for (const note of notes) {
      const waiting = this.instruments.get(note.channel)?.notes;
      if (!waiting) throw new Error(`No input was given for MIDI channel ${note.channel}.`);
      waiting.splice(waiting.findLastIndex(({ atMs }) => atMs <= note.atMs) + 1, 0, note);
    }
  }

  /** `blocks` are the next samples of each input, by its number from 0. Gives the answers that they complete. */
  push(blocks: readonly (Float32Array | undefined)[]): Hearing<Note>[] {
    let hearings: Hearing<Note>[] = [];
    const length = blocks.find(Boolean)?.length ?? 0;
    for (let done = 0; done < length; done += this.buffer.append(blocks, done, length))
      if (this.buffer.isFull) hearings = hearings.concat(this.listen(false));
    return hearings;
  }

  /** Ends the stream, and answers every note that is left. */
  finish(): Hearing<Note>[] {
    const hearings = this.listen(true);
    const reason = this.lagMs === undefined ? REASONS.lost : REASONS.outside;
    const left = [...this.instruments.values()].flatMap(({ notes }) => notes.splice(0));
    return hearings.concat(left.map((expected) => ({ expected, heardMs: null, reason })));
  }

  /** Whether an instrument has been heard, and then whether at its notes' pitches. */
  soundOf(channel: number): "pitched" | "unpitched" | undefined {
    const instrument = this.instruments.get(channel);
    return instrument?.alignment && (instrument.isPitched ? "pitched" : "unpitched");
  }

  private listen(isLast: boolean): Hearing<Note>[] {
    const { buffer } = this;
    const inputs = buffer.spectra();
    const spectraOf = ({ placement }: Instrument): Spectra => inputs(placement.input);
    // The notes of the last part wait for the next passage.
    const untilMs = buffer.endMs - (isLast ? 0 : 2 * this.reachMs);
    let attempt = this.attempt(spectraOf, untilMs, this.lagMs);

    if (this.lagMs === undefined) {
      const slots = [...attempt.slots.values()].flat();
      const beginsMs = attempt.found.size > 0 ? Math.min(...slots.map((slot) => slot.dueMs)) : Infinity;
      const middleMs = (buffer.startMs + buffer.endMs) / 2;
      // A song that begins late in the stretch is found more surely with more of it.
      if (beginsMs === Infinity || (beginsMs > middleMs && !isLast)) {
        for (const instrument of this.instruments.values()) instrument.forget();
        buffer.dropBefore(Math.max(middleMs - KEPT_MS, (buffer.startMs + middleMs) / 2));
        return [];
      }
    } else if (this.listening.lagMs === undefined && this.isLost(attempt)) {
      attempt = this.afterJump(spectraOf, untilMs) ?? attempt;
    }
    const hearings = this.commit(attempt, isLast);
    buffer.dropBefore(buffer.endMs - KEPT_MS);
    return hearings;
  }

  /** Instruments that have not been heard yet are sought. One that does not sound its pitches is tried as a drum. */
  private attempt(spectraOf: (instrument: Instrument) => Spectra, untilMs: number, knownMs?: number): Attempt<Note> {
    const playing = [...this.instruments.values()].filter(({ notes }) => notes.length > 0);
    const unheard = playing.filter(({ alignment }) => !alignment);
    const hear = (sought: Search, isLocated: boolean): Attempt<Note> => {
      const isClear = (instrument: Instrument): boolean => sought.fits.get(instrument)?.isClear === true;
      const shares = (isLocated || unheard.some(isClear) ? playing : []).map((instrument) =>
        this.shareOf(instrument, instrument.alignment ?? sought.fits.get(instrument), sought.lagMs, untilMs),
      );
      const slots = hearPassage(shares, spectraOf, this.reachMs);
      const found = [...slots].flatMap(([{ instrument }, own]) => {
        if (!isCoherent(own)) return [];
        if (instrument.alignment || instrument.isPitched) return instrument;
        if (instrument.placement.isPitched) return isClear(instrument) && isSteady(own) ? instrument : [];
        return isClear(instrument) || own.length < LEAST_LOST ? instrument : [];
      });
      return { lagMs: sought.lagMs, slots, found: new Set(isLocated || found.some(isClear) ? found : []) };
    };

    const first = hear(search(unheard, spectraOf, this.apartMs, knownMs), knownMs !== undefined);
    const shares = new Map([...first.slots].map(([{ instrument }, own]) => [instrument, soundedShare(own)]));
    const doubtful = unheard.filter(
      (one) =>
        one.isPitched &&
        !one.hasPitches &&
        !first.found.has(one) &&
        ((first.found.size === 0 && knownMs === undefined) || (shares.get(one) ?? 0) < MOST_PITCHES),
    );
    if (doubtful.length === 0) return first;
    for (const instrument of doubtful) instrument.forget(false);
    const lagMs = first.found.size > 0 ? first.lagMs : knownMs;
    const sought = search(unheard, spectraOf, this.apartMs, lagMs);
    const second = doubtful.some((one) => sought.fits.get(one)?.isClear) && hear(sought, lagMs !== undefined);
    if (second && doubtful.some((instrument) => second.found.has(instrument))) return second;
    for (const instrument of doubtful) instrument.forget();
    return first;
  }

  private shareOf(
    instrument: Instrument<Note>,
    own: Alignment | undefined,
    lagMs: number,
    untilMs: number,
  ): Share<Note> {
    const alignment = { lagMs: own?.lagMs ?? lagMs, stretch: own?.stretch ?? 0 };
    const countBefore = (ms: number): number => {
      const index = instrument.notes.findIndex((note) => dueMs(note, alignment) >= ms);
      return index < 0 ? instrument.notes.length : index;
    };
    return { instrument, alignment, first: countBefore(this.buffer.startMs), last: countBefore(untilMs) };
  }

  /** Drums fit as well some beats later, so pitched instruments decide if there are any. */
  private isLost({ found, slots }: Attempt<Note>): boolean {
    const due = [...slots].filter(([{ instrument }, own]) => instrument.alignment && own.length >= LEAST_LOST);
    const pitched = due.filter(([{ instrument }]) => instrument.isPitched);
    return due.length > 0 && !(pitched.length > 0 ? pitched : due).some(([{ instrument }]) => found.has(instrument));
  }

  /** A paused recorder or a dropped buffer moves the rest of the song. If it is not found, the band is silent. */
  private afterJump(spectraOf: (instrument: Instrument) => Spectra, untilMs: number): Attempt<Note> | undefined {
    const followed = [...this.instruments.values()].filter(({ alignment, notes }) => alignment && notes.length > 0);
    const { fits } = search(followed, spectraOf, this.apartMs);
    if (![...fits.values()].some(({ isClear }) => isClear)) return undefined;
    const before = new Map(followed.map((instrument) => [instrument, instrument.alignment]));
    for (const instrument of followed) instrument.alignment = fits.get(instrument);
    const attempt = this.attempt(spectraOf, untilMs, median([...fits.values()].map(({ lagMs }) => lagMs)));
    if (!this.isLost(attempt) && attempt.found.size > 0) return attempt;
    for (const [instrument, alignment] of before) instrument.alignment = alignment;
    return undefined;
  }

  private commit({ slots, found, lagMs }: Attempt<Note>, isLast: boolean): Hearing<Note>[] {
    const driftsMs: number[] = [];
    const hearings = [...slots].flatMap(([{ instrument, alignment, first, last }, own]) => {
      const wasHeard = instrument.alignment !== undefined;
      const isTrusted = found.has(instrument) || (wasHeard && !isChance(own));
      let count = last;
      if (found.has(instrument)) {
        const latesMs = own.flatMap(({ heardMs, expected }) => (heardMs ? heardMs - dueMs(expected, alignment) : []));
        const isFew = this.listening.isLive && latesMs.length < LEAST_FOLLOWED;
        const driftMs = isFew ? 0 : median(latesMs.slice(-FOLLOWED)) || 0;
        instrument.alignment = { ...alignment, lagMs: alignment.lagMs + driftMs };
        if (wasHeard) driftsMs.push(driftMs);
      } else if (!wasHeard) {
        instrument.forget();
        // It may yet turn out to lag the rest.
        const mayComeMs = this.buffer.endMs - KEPT_MS - this.apartMs - lagMs;
        if (!isLast) count = instrument.notes.findLastIndex(({ atMs }, index) => index < last && atMs < mayComeMs) + 1;
      }
      return instrument.notes.splice(0, count).map((expected, index): Hearing<Note> => {
        const { heardMs, reason, onset, pick } = own[index - first] ?? {};
        if (isTrusted && heardMs !== undefined)
          return { expected, heardMs, riseMs: pick?.ms, peak: onset?.peak, background: onset?.background };
        const unheard: Reason = dueMs(expected, alignment) < 0 ? REASONS.outside : REASONS.silent;
        return {
          expected,
          heardMs: null,
          reason: isTrusted || reason === REASONS.crosstalk ? (reason ?? unheard) : unheard,
        };
      });
    });
    if (this.listening.isLive) this.keepTogether(slots, found);
    else this.lagMs = lagMs + (median(driftsMs) || 0);
    return hearings;
  }

  /** A drum pattern fits itself a stroke later, and a short passage can slip there. Pitches cannot, so they lead. */
  private keepTogether(slots: Attempt<Note>["slots"], found: Set<Instrument>): void {
    const placed = [...found].filter(({ alignment }) => alignment);
    const pitched = [...this.instruments.values()].filter(({ alignment, isPitched }) => alignment && isPitched);
    const lagsMs = (pitched.length > 0 ? pitched : placed).map(({ alignment }) => alignment?.lagMs ?? 0);
    const givenMs = this.listening.lagMs ?? 0;
    if (lagsMs.length > 0) this.lagMs = clamp(median(lagsMs), givenMs - this.apartMs, givenMs + this.apartMs);
    for (const [{ instrument }, own] of slots) {
      if (!instrument.alignment || own.length === 0) continue;
      const isInPlace = found.has(instrument) && Math.abs(instrument.alignment.lagMs - (this.lagMs ?? 0)) < ASTRAY_MS;
      instrument.astray = isInPlace ? 0 : instrument.astray + 1;
      instrument.hasPitches ||= isInPlace && instrument.isPitched;
      if (instrument.astray >= MOST_ASTRAY) [instrument.alignment, instrument.astray] = [undefined, 0];
    }
  }
}
