/** Finds the samples in a Wave64 file: WAV with 16-byte names and 8-byte sizes. */
import { contentsOf, readFormat, type WavFormat } from "./wav";
import {
  type Compressed,
  damagedHeader,
  type DataSpan,
  MOST_CHUNKS,
  type ReadAt,
  type SampleLayout,
  spanOf,
} from "./layout";

const HEAD_BYTES = 24;
const FIRST_CHUNK = 40;

const aligned = (position: number): number => Math.ceil(position / 8) * 8;

export function readWave64(readAt: ReadAt, fileBytes: number): SampleLayout | Compressed {
  /** Its size counts its head. */
  const sizeAt = (position: number): number => Number(readAt(position + 16, 8).readBigUInt64LE());
  const endsAt = (end: number): boolean => {
    const next = aligned(end);
    return next + HEAD_BYTES > fileBytes || (sizeAt(next) >= HEAD_BYTES && next + sizeAt(next) <= aligned(fileBytes));
  };
  let format: WavFormat | undefined;
  let span: DataSpan | undefined;
  for (let at = FIRST_CHUNK, count = 0; count < MOST_CHUNKS && at + HEAD_BYTES <= fileBytes; count++) {
    const [id, body, size] = [readAt(at, 4).toString("latin1"), at + HEAD_BYTES, sizeAt(at) - HEAD_BYTES];
    if (id === "data") span = spanOf(body, size, fileBytes, endsAt);
    else if (id === "fmt " && size >= 0) format = readFormat(readAt(body, Math.min(size, 40)), true);
    if (size < 0 || (format && span)) break;
    at = aligned(body + size);
  }
  if (!format) throw damagedHeader("it does not state a format");
  return contentsOf(format, span);
}
