/** Decodes MP3. Tutti walks the frames itself, since mpg123 skips what it cannot read, and with it some time. */
import { findMpegFrames, id3Bytes, LONGEST_FRAME_BYTES, mpegFrameAt } from "../formats/mpeg-frames";
import { damagedAt, type Decoded, FLOAT_SAMPLES, interleaved, type Output, type Source } from "./decoder";

const WINDOW_BYTES = 2 ** 16;
const END_TAG = /^(TAG|APETAGEX|LYRICSBEGIN)/;

/** How many frames of sound follow, if the first frame is an encoder's note that says so. */
function statedFrames(frame: Buffer): number | undefined {
  const at = frame.toString("latin1", 0, 42).search(/Xing|Info/);
  return at >= 0 && at + 12 <= frame.length && frame.readUInt32BE(at + 4) & 1 ? frame.readUInt32BE(at + 8) : undefined;
}

function hasFramesFrom({ readAt, fileBytes }: Source, start: number): boolean {
  for (let at = start; at < fileBytes; at += WINDOW_BYTES - 4 * LONGEST_FRAME_BYTES) {
    if (findMpegFrames(readAt(at, WINDOW_BYTES)) >= 0) return true;
  }
  return false;
}

export async function decodeMp3(source: Source, start: number, output: Output): Promise<Decoded> {
  const { readAt, fileBytes } = source;
  const first = mpegFrameAt(readAt(start, 4), 0);
  if (!first) throw damagedAt(0, "a frame is missing");
  const { sampleRate, layer, channels, samples } = first;
  const stated = statedFrames(readAt(start, first.bytes));
  const decoder = new (await import("mpg123-decoder")).MPEGDecoder();
  await decoder.ready;

  let [position, frames, decodedFrames] = [start, 0, 0];
  const damaged = (how: string): Error => damagedAt((frames * samples) / sampleRate, how);
  for (let used = -1; used !== 0; position += used) {
    const window = readAt(position, WINDOW_BYTES);
    used = 0;
    for (let frame; (frame = mpegFrameAt(window, used)) && used + frame.bytes <= window.length; used += frame.bytes) {
      if (frame.sampleRate !== sampleRate || frame.layer !== layer || frame.channels !== channels) {
        throw damaged("its format changes");
      }
      frames++;
    }
    // It gives two channels, even of one.
    const { channelData, samplesDecoded, errors } = decoder.decode(window.subarray(0, used));
    if (errors.length > 0) throw damaged("a frame makes no sense");
    output(interleaved(channelData.slice(0, channels), samplesDecoded), (position + used) / fileBytes);
    decodedFrames += samplesDecoded / samples;
  }

  const rest = readAt(position, 16);
  const isTag = END_TAG.test(rest.toString("latin1")) || id3Bytes(rest) > 0;
  if (hasFramesFrom(source, position)) {
    throw isTag
      ? new Error("it is several recordings joined end to end. Export it as one.")
      : damaged("a frame is missing");
  }
  // The encoder's note, its delay and its padding take up to five frames.
  if (decodedFrames < frames - 6) throw new Error("it is damaged: some of its frames give no sound. Export it again.");
  const cutShort = frames < (stated ?? 0) || (rest[0] === 0xff && fileBytes - position < LONGEST_FRAME_BYTES);
  return { sampleRate, channels, ...FLOAT_SAMPLES, lossy: `MP${layer}`, cutShort };
}
