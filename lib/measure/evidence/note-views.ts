/** Pictures of a take with a mark at each note, and the sound of the notes that most need a second opinion. */
import { RecordingReader } from "../../audio/recordings/reader";
import type { Recording } from "../../audio/recordings/recording";
import { wavHeader } from "../../audio/wav/writer";
import { extent, sorted, upTo } from "../../base/numbers";
import { minutesAndSeconds } from "../../base/words";
import type { View } from "./evidence";
import { cutStrips, type Lane } from "./strips";

const ROW_MS = 12_000;
const COLUMNS = { row: 700, wide: 460, close: 200 };
const [AROUND_MS, CLOSE_MS] = [400, 20];
/** Enough to know a note by, at about 60 kB in the page. */
const CLIP_HZ = 14_000;

export interface MarkedNote {
  label: string;
  /** Where it was heard, or else where it was due. */
  ms: number;
  /** How far it is from its instrument's other notes. Null if it was not heard. */
  offMs: number | null;
}

export interface MarkedTrack {
  name: string;
  /** From 0. */
  input: number;
  notes: MarkedNote[];
}

/** A WAV file in base64, at full scale. */
function clipOf(reader: RecordingReader, input: number, atMs: number): string {
  const step = Math.max(1, Math.floor(reader.sampleRate / CLIP_HZ));
  const framesIn = (ms: number): number => Math.round((ms * reader.sampleRate) / 1000);
  const all = reader.read(input, framesIn(atMs - AROUND_MS), new Float32Array(framesIn(2 * AROUND_MS)));
  const clip = new Float32Array(Math.floor(all.length / step)).map((_, index) =>
    all.subarray(index * step, (index + 1) * step).reduce((total, sample) => total + sample),
  );
  const [low, high] = extent(clip);
  const faded = clip.map(
    (sample, i) => (Math.min(1, i / 200, (clip.length - i) / 200) * 0.9 * sample) / (Math.max(-low, high) || 1),
  );
  const header = wavHeader(
    { sampleRate: Math.round(reader.sampleRate / step), channels: 1, simulated: false },
    clip.length,
  );
  return Buffer.concat([header, Buffer.from(faded.buffer)]).toString("base64");
}

/** Half are notes that were not heard, if there are so many, and the rest are those furthest off. */
function worstOf(tracks: MarkedTrack[], count: number): { track: number; note: MarkedNote }[] {
  const all = tracks.flatMap(({ notes }, track) => notes.map((note) => ({ track, note })));
  const missed = all.filter(({ note }) => note.offMs === null).slice(0, Math.ceil(count / 2));
  const furthest = all
    .filter(({ note }) => note.offMs !== null)
    .sort((a, b) => Math.abs(b.note.offMs ?? 0) - Math.abs(a.note.offMs ?? 0));
  return [...furthest.slice(0, count - missed.length), ...missed];
}

/** `rows` is the most pictures that the whole take is spread over, and `worst` the notes that get one of their own. */
export function noteViews(recording: Recording, given: MarkedTrack[], most: { rows: number; worst: number }): View[] {
  const { durationMs, levels, files } = recording;
  const tracks = given.map((track) => ({
    ...track,
    notes: track.notes.filter(({ ms }) => ms >= 0 && ms < durationMs),
  }));
  const lanes = tracks.flatMap(({ input, notes }): Lane[] => {
    const timesOf = (isHeard: boolean): Float64Array =>
      sorted(notes.filter(({ offMs }) => (offMs !== null) === isHeard).map(({ ms }) => ms));
    const level = levels[input];
    return level
      ? [{ channel: input, level, onsets: timesOf(true), offsets: new Float64Array(), faults: timesOf(false) }]
      : [];
  });
  const rows = Math.min(most.rows, Math.ceil(durationMs / ROW_MS));
  return RecordingReader.play(files, (reader) => [
    ...worstOf(tracks, most.worst).map(({ track, note: { label, ms } }): View => {
      const own = lanes.slice(track, track + 1);
      const strips = (aroundMs: number, columns: number): ReturnType<typeof cutStrips> =>
        cutStrips(reader, own, { fromMs: ms - aroundMs, toMs: ms + aroundMs, columns });
      const [close] = strips(CLOSE_MS, COLUMNS.close);
      const { name = "", input = 0 } = tracks[track] ?? {};
      return {
        title: label,
        tracks: strips(AROUND_MS, COLUMNS.wide).map((wide) => ({ name, wide, close })),
        clip: clipOf(reader, input, ms),
      };
    }),
    ...upTo(rows).map((row): View => {
      const [fromMs, toMs] = [(row * durationMs) / rows, ((row + 1) * durationMs) / rows];
      return {
        title: rows === 1 ? "The whole recording" : `${minutesAndSeconds(fromMs)} to ${minutesAndSeconds(toMs)}`,
        tracks: cutStrips(reader, lanes, { fromMs, toMs, columns: COLUMNS.row }).map((wide, index) => ({
          name: tracks[index]?.name ?? "",
          wide,
        })),
      };
    }),
  ]);
}
