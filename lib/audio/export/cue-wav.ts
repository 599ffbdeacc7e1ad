/** A recording as one WAV file with cue markers. wavefile writes the format and the markers; the samples are streamed. */
import { statSync } from "node:fs";
import type { Progress } from "../../base/jobs/progress";
import { upTo } from "../../base/numbers";
import { wavefile } from "../formats/wavefile";
import { IffChunks } from "../formats/iff";
import { readerOf } from "../formats/layout";
import { RecordingReader, STRETCH_FRAMES } from "../recordings/reader";
import type { Recording } from "../recordings/recording";
import { chunk, SIMULATED_CHUNK } from "../wav/writer";
import { type Marker, tidied } from "./markers";
import { saveFile } from "./save-file";

/** A cue's place and a WAV file's size each have 32 bits. */
const LARGEST_BYTES = 2 ** 32 - 1;
/** wavefile's time grows with the square of the markers that it has. */
const MARKERS_AT_ONCE = 100;

/** The body of a chunk of what wavefile wrote. */
function bodyOf(written: Uint8Array, wanted: string): Buffer {
  const readAt = readerOf(written);
  const found = [...new IffChunks(readAt, written.length, true)].find(({ id }) => id === wanted);
  if (!found) throw new Error(`wavefile wrote no "${wanted}" chunk.`);
  return readAt(found.body, found.size);
}

function markerChunks(markers: Marker[], { sampleRate, frames }: RecordingReader): Buffer {
  if (markers.length === 0) return Buffer.alloc(0);
  const count = Buffer.alloc(4);
  count.writeUInt32LE(markers.length);
  const [points, labels]: [Buffer[], Buffer[]] = [[count], [Buffer.from("adtl")]];
  for (let first = 0; first < markers.length; first += MARKERS_AT_ONCE) {
    const some = markers.slice(first, first + MARKERS_AT_ONCE).map(({ ms, label }, index) => {
      const frame = Math.min(Math.round((ms * sampleRate) / 1000), frames - 1);
      // Some programs read the position, and others the offset.
      const place = { dwPosition: frame, dwSampleOffset: frame, fccChunk: "data", dwChunkStart: 0, dwBlockStart: 0 };
      return { dwName: first + index + 1, ...place, chunkId: "labl", value: label };
    });
    const file = wavefile();
    file.fromScratch(1, 8000, "16", []);
    file.cue = { chunkId: "cue ", dwCuePoints: some.length, points: some };
    file.LIST = [{ chunkId: "LIST", format: "adtl", subChunks: some }];
    const written = file.toBuffer();
    points.push(bodyOf(written, "cue ").subarray(4));
    labels.push(bodyOf(written, "LIST").subarray(4));
  }
  return Buffer.concat([chunk("cue ", Buffer.concat(points)), chunk("LIST", Buffer.concat(labels))]);
}

/** 2 or 3 for whole numbers, or 4 for floats: the least that holds every track. */
const sampleBytesOf = ({ files }: RecordingReader): number =>
  Math.max(2, ...files.map(({ layout }) => (layout.encoding === "i24" ? 3 : Math.min(layout.sampleBytes, 4))));

function* samplesOf(reader: RecordingReader, sampleBytes: number, progress?: Progress): Generator<Buffer> {
  const [{ frames, channels }, scale] = [reader, 2 ** (8 * sampleBytes - 1)];
  const samples = new Float32Array(STRETCH_FRAMES);
  const bytes = Buffer.alloc(STRETCH_FRAMES * channels * sampleBytes);
  for (let first = 0; first < frames; first += STRETCH_FRAMES) {
    const count = Math.min(STRETCH_FRAMES, frames - first);
    for (const channel of upTo(channels)) {
      reader.read(channel, first, samples);
      for (let i = 0, at = channel * sampleBytes; i < count; i++, at += channels * sampleBytes) {
        if (sampleBytes === 4) bytes.writeFloatLE(samples[i] ?? 0, at);
        else bytes.writeIntLE((samples[i] ?? 0) * scale, at, sampleBytes);
      }
    }
    yield bytes.subarray(0, count * channels * sampleBytes);
    progress?.(first / frames);
  }
}

function* piecesOf(reader: RecordingReader, head: Buffer, tail: Buffer, progress?: Progress): Generator<Buffer> {
  yield head;
  yield* samplesOf(reader, sampleBytesOf(reader), progress);
  yield tail;
}

function isSameFile(a: string, b: string): boolean {
  const [one, other] = [a, b].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return one !== undefined && one.ino === other?.ino && one.dev === other.dev;
}

/** The tracks of a take become the channels of one file. A marker lies on the nearest sample. */
export function saveCueWav(
  { files }: Pick<Recording, "files">,
  markers: Marker[],
  path: string,
  progress?: Progress,
): void {
  if (files.some((file) => isSameFile(file, path))) {
    throw new Error(`"${path}" is the recording itself. Give the copy with markers another name.`);
  }
  const inOrder = tidied(markers);
  RecordingReader.play(files, (reader) => {
    const sampleBytes = sampleBytesOf(reader);
    const dataBytes = reader.frames * reader.channels * sampleBytes;
    const empty = wavefile();
    empty.fromScratch(
      reader.channels,
      Math.round(reader.sampleRate),
      sampleBytes === 4 ? "32f" : `${8 * sampleBytes}`,
      [],
    );
    const chunks = Buffer.concat([
      chunk("fmt ", bodyOf(empty.toBuffer(), "fmt ")),
      ...(reader.files.some(({ layout }) => layout.simulated) ? [SIMULATED_CHUNK] : []),
      chunk("data", Buffer.alloc(0), dataBytes),
    ]);
    const tail = Buffer.concat([Buffer.alloc(dataBytes % 2), markerChunks(inOrder, reader)]);
    const riffBytes = 4 + chunks.length + dataBytes + tail.length;
    if (riffBytes > LARGEST_BYTES) {
      throw new Error("A WAV file with markers can be no larger than 4 GB. Use the labels, or split the recording.");
    }
    const head = Buffer.concat([chunk("RIFF", Buffer.from("WAVE"), riffBytes), chunks]);
    saveFile(path, piecesOf(reader, head, tail, progress));
  });
}
