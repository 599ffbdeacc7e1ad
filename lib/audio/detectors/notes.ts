import { median } from "../../base/numbers";
import { type Attack, attackNear, peakIn } from "./attack";
import { CLEAR_OF_NOISE, type Detector, framesIn, type DetectorSetup } from "./detector";
import type { ReadAround } from "./impulses";
import { HOP_MS, type Rise, SpectralFlux } from "./spectral-flux";

/** A peak of the flux tops this many hops on each side, and is set against the median of these before and after. */
const [AROUND, BEFORE, AFTER] = [3, 25, 12];
/** Steady noise rises by this much now and then, so a faint rise counts only this soon after a clear one. */
const [FAINT_DB, PLAYING_MS] = [0.35, 1000];
/** Noise of any colour does not rise by the first across the spectrum, nor by the second in its loudest bands. */
const [CLEAR_BROAD_DB, CLEAR_DB] = [0.7, 3];
/** The peak of a struck sound against its RMS. */
const CREST = 3;
/** A sound at the threshold is spread over many bands, each of which must show it. */
const FLOOR_UNDER_THRESHOLD = 1 / 25;
/** A struck sound has lost half its size by this time. */
const STRUCK_MS = 150;

const NO_RISE: Rise = { db: 0, broadDb: 0, power: 0 };

/**
 * Finds notes and hits in music by what is new in the spectrum, so that it hears them while others ring, and then
 * times each in the waveform. A note's offset is its onset.
 */
export class NoteDetector implements Detector {
  private readonly flux: SpectralFlux;
  private readonly hopFrames: number;
  private readonly dbs = new Float64Array(BEFORE + 1 + AFTER);
  private readonly rises = new Array<Rise>(BEFORE + 1 + AFTER).fill(NO_RISE);
  /** The first windows begin before the recording does. */
  private hop = -AROUND;
  private clearHop = -Infinity;
  private lastFrame = -Infinity;

  constructor(
    private readonly setup: DetectorSetup,
    private readonly read: ReadAround,
  ) {
    this.flux = new SpectralFlux(setup.sampleRate, (FLOOR_UNDER_THRESHOLD * setup.threshold) ** 2);
    this.hopFrames = (HOP_MS * setup.sampleRate) / 1000;
  }

  scan(x: Float32Array, _from: number, to: number, origin: number): void {
    for (let middle; (middle = Math.round(this.hop * this.hopFrames)) < origin + to;)
      // The end of the recording cuts off what is sounding, which would click.
      this.follow(middle + this.flux.reach > this.setup.frames ? NO_RISE : this.flux.next(x, middle - origin));
  }

  finish(): void {
    for (let i = 0; i < AFTER; i++) this.follow(NO_RISE);
  }

  private follow(rise: Rise): void {
    const { dbs, rises, setup } = this;
    dbs.copyWithin(0, 1)[BEFORE + AFTER] = rise.db;
    rises.shift();
    rises.push(rise);
    const hop = this.hop++ - AFTER;
    const top = dbs[BEFORE] ?? 0;
    if (top < FAINT_DB) return;
    for (let by = 1; by <= AROUND; by++) if ((dbs[BEFORE - by] ?? 0) >= top || (dbs[BEFORE + by] ?? 0) > top) return;
    const isClear = top >= CLEAR_DB || (rises[BEFORE]?.broadDb ?? 0) >= CLEAR_BROAD_DB;
    if (top < FAINT_DB + median(dbs) || (!isClear && (hop - this.clearHop) * HOP_MS > PLAYING_MS)) return;

    const attack = attackNear(this.read, Math.round(hop * this.hopFrames), setup.sampleRate);
    const added = Math.max(...rises.slice(BEFORE - AROUND, BEFORE + AROUND + 1).map(({ power }) => power));
    // A click fills too little of the window for the spectrum to show its size.
    const size = Math.max(CREST * Math.sqrt(added), attack.peak - 2 * attack.before);
    if (size < setup.threshold || !this.beginsSound(attack)) return;
    if (isClear) this.clearHop = hop;
    if (attack.frame - this.lastFrame < framesIn(setup.rearmMs, setup.sampleRate)) return;
    this.lastFrame = attack.frame;
    setup.onsets.push(attack.frame);
    setup.offsets.push(attack.frame);
  }

  private beginsSound({ frame, peak, before, held }: Attack): boolean {
    const { noise, sampleRate } = this.setup;
    // A sound that is cut off clicks.
    if (held < before / 4) return false;
    // So does noise, where the recording or its padding of digital silence gives way to it.
    if (before < noise / 4 && peak < CLEAR_OF_NOISE * noise) return false;
    if (frame > framesIn(1, sampleRate)) return true;
    // The recording may begin in the middle of a note, or have been trimmed to a hit.
    return peakIn(this.read(framesIn(STRUCK_MS, sampleRate), framesIn(STRUCK_MS / 5, sampleRate))) < peak / 2;
  }
}
