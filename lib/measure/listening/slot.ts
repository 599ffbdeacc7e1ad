/** The time in which one note may sound, and the sounds in it that could be the note. */
import { extent, quantile, sum } from "../../base/numbers";
import type { Instrument } from "./instrument";
import type { ExpectedNote, Reason } from "./notes";
import type { Onset } from "./onset";
import { pitchContrast, windowMs } from "./partials";
import { agreement, blend, peaksOf, type Rises, type Spectra } from "./spectra";
import type { Timbre } from "./timbres";

export interface Candidate {
  /** Where the rise is steepest, which is a little after the onset. */
  ms: number;
  /** With a timbre known, 1 is the usual. */
  level: number;
  spectrum: number[];
}

export interface Slot<Note extends ExpectedNote = ExpectedNote> {
  expected: Note;
  instrument: Instrument<Note>;
  spectra: Spectra;
  isPitched: boolean;
  dueMs: number;
  fromMs: number;
  toMs: number;
  rises: Rises;
  /** Of the rows, adding up to 1. */
  weights: number[];
  /** Other notes that sound at about the same time, on any input. */
  neighbours: Slot[];
  usual?: Timbre;
  pick?: Candidate;
  onset?: Onset;
  heardMs?: number;
  reason?: Reason;
}

const MOST_CANDIDATES = 5;
const APART_MS = 12;
/** What is left of a row's weight when another note sounds in it. */
const [SHARED, SHARED_BAND] = [0.15, 0.05];
/** A drum whose sound is not known yet may lie wholly in such bands, so it is also sought apart from them in time. */
const SHARED_UNKNOWN = 0.4;
/** What is left of any other rise at the moment of a pitched note, whose strike may be its cause. */
const EXPLAINED = 0.35;
/** A partial this much weaker than a note's strongest hides nothing. */
const FAINT = 0.06;
const LEAST_CONTRAST = 2.3;
const LEAST_OVER_NOISE = 3;
/** A crowd's swell or a note's echo can pass for a soft note, which must therefore stand further out. */
const [SOFT, SOFT_OVER_NOISE] = [0.3, 15];
/** Of the usual level. Among other notes, less than this could be theirs. */
const [SOFTEST_ALONE, SOFTEST_AMONG_OTHERS] = [0.07, 0.2];

export const timeOf = ({ onset, pick, dueMs }: Slot): number => onset?.ms ?? pick?.ms ?? dueMs;

export const isAlone = (slot: Slot): boolean => slot.neighbours.every(({ spectra }) => spectra !== slot.spectra);

/** For each of a slot's rows, whether a pitched neighbour has a partial there. */
export function rowsSharedWith(slot: Slot, other: Slot): boolean[] {
  const spectrum = other.usual?.spectrum ?? other.pick?.spectrum ?? other.rises.hz.map((_, index) => 1 / (index + 1));
  const [, strongest] = extent(spectrum);
  const partials = other.isPitched ? other.rises.hz.filter((_, i) => (spectrum[i] ?? 0) >= FAINT * strongest) : [];
  const [pitchHz = 1] = slot.rises.hz;
  return slot.rises.hz.map((hz) =>
    partials.some((partialHz) =>
      slot.isPitched
        ? Math.abs(partialHz - hz) < 1200 / windowMs(hz, pitchHz)
        : Math.abs(Math.log2(partialHz / hz)) < 1.1,
    ),
  );
}

/** A note's sudden start also spills below its pitch. Only a drum that is strong there, as a kick is, has that band to itself. */
function withSpill(isShared: boolean[], spectrum: number[]): boolean[] {
  const [, loudest] = extent(spectrum.filter((_, row) => isShared[row]));
  return isShared.map((is, row) => is || (row < isShared.indexOf(true) && (spectrum[row] ?? 0) < 0.7 * loudest));
}

export function weigh(slot: Slot): void {
  const { usual, rises, isPitched } = slot;
  const others = slot.neighbours.filter((other) => !isPitched || other.spectra === slot.spectra);
  const shared = others.map((other) => rowsSharedWith(slot, other));
  const inAny = rises.hz.map((_, row) => shared.some((rows) => rows[row]));
  const isShared = usual && !isPitched ? withSpill(inAny, usual.spectrum) : inAny;
  const left = isPitched ? SHARED : usual ? SHARED_BAND : SHARED_UNKNOWN;
  const weights = rises.hz.map((_, row) => {
    const unknown = isPitched ? 1 / Math.sqrt(row + 1) : 1;
    const own = usual ? (usual.spectrum[row] ?? 0) ** (isPitched ? 0.9 : 0.6) : unknown;
    return own * (isShared[row] ? left : 1);
  });
  const total = sum(weights) || 1;
  slot.weights = weights.map((weight) => weight / total);
}

function withoutNeighbours(slot: Slot): Float32Array[] {
  const { rises, spectra } = slot;
  const rows = rises.rows.map((row) => row.slice());
  for (const other of slot.neighbours) {
    if (!other.pick || !other.isPitched) continue;
    const [from = 0, to = 0] = [-12, 14].map((ms) =>
      Math.max(0, spectra.octaves.frameAt(timeOf(other) + ms) - rises.first),
    );
    rowsSharedWith(slot, other).forEach((isShared, index) => {
      const part = rows[index]?.subarray(from, to);
      part?.set(part.map((value) => (isShared ? SHARED : EXPLAINED) * value));
    });
  }
  return rows;
}

function soundsLikeIt(slot: Slot, { ms, level, spectrum }: Candidate, noise: number): boolean {
  const { usual, rises, weights, spectra, expected } = slot;
  if (usual) {
    // MIDI's loudness goes with the square of velocity.
    const softer = Math.min(1, expected.velocity / usual.velocity) ** 2;
    if (level < softer * (isAlone(slot) ? SOFTEST_ALONE : SOFTEST_AMONG_OTHERS)) return false;
  }
  if (!slot.isPitched) return spectrum.some((rise, row) => rise > LEAST_OVER_NOISE * spectra.floorOf(row));
  const isSoft = usual && level < SOFT;
  return (
    level > (isSoft ? SOFT_OVER_NOISE : LEAST_OVER_NOISE) * noise &&
    pitchContrast(spectra.octaves, rises.hz, weights, ms) >= LEAST_CONTRAST
  );
}

export const curveOf = ({ rises, weights, usual, isPitched }: Slot, rows = rises.rows): Float32Array =>
  usual && !isPitched
    ? agreement(rows, weights, usual.spectrum)
    : blend(
        rows,
        weights,
        usual?.spectrum.map((amplitude) => amplitude + 1e-9),
      );

export function candidatesIn(slot: Slot): Candidate[] {
  const { rises, usual, fromMs, toMs } = slot;
  const { octaves } = slot.spectra;
  const rows = usual || slot.isPitched ? rises.rows : withoutNeighbours(slot);
  const curve = curveOf(slot, rows);
  const noise = quantile(curve, 0.35);
  const reach = Math.round(4 / octaves.frameMs);
  const peaks = peaksOf(curve, Math.round(APART_MS / octaves.frameMs))
    .map((frame) => ({ frame, ms: octaves.timeOf(rises.first + frame), level: curve[frame] ?? 0 }))
    .filter(({ ms }) => ms >= fromMs && ms <= toMs);
  const nearest = peaks.filter(({ ms }) => Math.abs(ms - slot.dueMs) < 30).slice(0, 2);
  return [...new Set([...peaks.slice(0, MOST_CANDIDATES), ...nearest])]
    .filter(({ level }) => level > 0.1 * (peaks[0]?.level ?? 0))
    .map(({ frame, ms, level }) => ({
      ms,
      level,
      spectrum: rises.rows.map((row) => extent(row.subarray(Math.max(0, frame - reach), frame + reach + 1))[1]),
    }))
    .filter((candidate) => soundsLikeIt(slot, candidate, noise));
}
