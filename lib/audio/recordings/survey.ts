import { basename } from "node:path";
import { type Progress, subProgress } from "../../base/jobs/progress";
import { upTo } from "../../base/numbers";
import { figure } from "../../base/words";
import { envelopes } from "./envelope";
import { levelOf } from "./level";
import type { Level, Recording } from "./recording";
import { RecordingReader } from "./reader";
import { stampOf } from "./stamp";

/** Longer than a cycle of mains hum. */
const BLOCK_S = 0.025;
/** Over all channels. Blocks grow beyond this, so that memory does not. */
const MOST_BLOCKS = 131_072;
/** Of the time that a compressed file takes to open. */
const DECODING_SHARE = 0.9;

export interface Opening {
  files: string[];
  name?: string;
  source?: string;
  /** Its files hold what was sent, and the user knows them only by `name`. */
  isBuffer?: boolean;
  /** From the making of the recording. */
  warnings?: string[];
}

function levelsOf(reader: RecordingReader, progress: Progress): Level[] {
  const frames = Math.ceil(Math.max(BLOCK_S * reader.sampleRate, (reader.frames * reader.channels) / MOST_BLOCKS));
  const all = envelopes(
    reader,
    upTo(reader.channels),
    { first: 0, frames, count: Math.ceil(reader.frames / frames) },
    progress,
  );
  return all.map(({ lows, highs }, channel) => {
    // What is left over joins the last whole block. Alone, a few samples would look like a rest.
    const own = reader.framesOf(channel);
    const last = Math.max(0, Math.floor(own / frames) - 1);
    lows[last] = Math.min(lows[last] ?? 0, lows[last + 1] ?? Infinity);
    highs[last] = Math.max(highs[last] ?? 0, highs[last + 1] ?? -Infinity);
    return levelOf({
      lows: lows.subarray(0, last + 1),
      highs: highs.subarray(0, last + 1),
      block: (index) =>
        reader.read(channel, index * frames, new Float32Array(index < last ? frames : own - last * frames)),
      smallestStep: reader.stepOf(channel),
    });
  });
}

const distinct = (words: string[]): string => [...new Set(words)].join(" and ");

const lossyOf = ({ files }: RecordingReader): string => distinct(files.flatMap(({ layout }) => layout.lossy ?? []));

/** Such as "a FLAC file", or "a set of MP3 tracks (lossy)". */
function sourceOf(reader: RecordingReader, isBuffer = false): string {
  const [names, lossy] = [reader.files.map(({ format }) => format.name), lossyOf(reader)];
  const what =
    isBuffer || names.length === 1
      ? `${distinct(names)} ${isBuffer ? "buffer" : "file"}`
      : `a set of ${distinct(names.map((name) => name.replace(/^an? /, "")))} tracks`;
  return lossy ? `${what} (lossy${what.includes(lossy) ? "" : ` ${lossy}`})` : what;
}

function warningsOf(reader: RecordingReader, levels: Level[]): string[] {
  const warnings = levels.flatMap(({ clipped, content }, index) => {
    if (content === "silence") return `Channel ${index + 1} is silent. If it is in use, check its cable and its gain.`;
    return clipped ? `Channel ${index + 1} is clipped, which can move its onsets. Turn its gain down.` : [];
  });
  if (lossyOf(reader)) {
    warnings.push(
      `The recording is lossy (${lossyOf(reader)}). Intervals within a file hold, but the codec may shift the whole file, blur an onset by a few ms, or leak one channel into another. For the finest timing, record WAV or FLAC.`,
    );
  }
  if (reader.files.some(({ layout }) => layout.cutShort)) {
    warnings.push("The file ends before its header says it should. What is there has been read.");
  }
  if (reader.files.some(({ layout }) => layout.frames !== reader.frames)) {
    warnings.push(
      "The tracks differ in length. They are taken to start together; if one was trimmed, every latency is wrong.",
    );
  }
  const starts = reader.files.flatMap(({ layout }) => layout.timeReference ?? []);
  const spreadMs = ((Math.max(...starts) - Math.min(...starts)) * 1000) / reader.sampleRate;
  if (spreadMs > 0) {
    warnings.push(
      `The tracks' time stamps differ by up to ${figure(spreadMs)} ms. They are taken to start together; if they do not, every latency is wrong. Export them all from one point.`,
    );
  }
  return warnings;
}

/** Reads a recording once through, and gives its handle. */
export function openRecording(
  { files, name, source, isBuffer, warnings = [] }: Opening,
  progress: Progress,
): Recording {
  let decoded = 0;
  const decoding: Progress = (share) => progress((decoded = DECODING_SHARE * share));
  const survey = (reader: RecordingReader): Recording => {
    const { sampleRate, channels, frames } = reader;
    const stamp = stampOf(files);
    const levels = levelsOf(reader, subProgress(progress, decoded, 1));
    return {
      type: "recording",
      name: name ?? files.map((file) => basename(file)).join(", "),
      files,
      source: source ?? sourceOf(reader, isBuffer),
      simulated: reader.files.some(({ layout }) => layout.simulated),
      ...(lossyOf(reader) && { lossy: lossyOf(reader) }),
      sampleRate,
      channels,
      frames,
      durationMs: (frames / sampleRate) * 1000,
      levels,
      warnings: [...warnings, ...warningsOf(reader, levels)],
      stamp,
    };
  };
  return RecordingReader.play(files, survey, { name: isBuffer ? name : undefined, decoding });
}

/** A handle may have been kept while its file was replaced, or grew. */
export function freshened(recording: Recording, progress: Progress): Recording {
  const isFresh = RecordingReader.play(recording.files, () => stampOf(recording.files) === recording.stamp);
  return isFresh ? recording : openRecording({ files: recording.files, name: recording.name }, progress);
}
