/** Decodes FLAC of 4 to 32 bits to the very samples that were encoded. */
import { createHash } from "node:crypto";
import { damagedHeader, MOST_CHUNKS, SIGNED } from "../formats/layout";
import { checkShape } from "../formats/wav";
import { BitReader, OutOfBits } from "./bit-reader";
import { checkDecodedSize, damagedAt, type Decoded, type Output, type Source } from "./decoder";
import { BadFrame, type FlacFrame, LONGEST_FRAME, readFrame } from "./flac-frame";

const WINDOW_BYTES = 2 ** 18;
/** Twice what eight channels of the longest frame take with no compression. */
const LONGEST_FRAME_BYTES = 2 ** 22;

interface StreamInfo {
  sampleRate: number;
  channels: number;
  bits: number;
  /** 0 if the encoder did not know. */
  frames: number;
  md5: Buffer;
  firstFrameAt: number;
}

function readStreamInfo({ readAt, fileBytes }: Source, start: number): StreamInfo {
  const info = readAt(start + 4, 38);
  if (info.length < 38 || (info.readUInt32BE() & 0x7fff_ffff) !== 34) throw damagedHeader("the format is incomplete");
  const reader = new BitReader(info.subarray(14));
  const [sampleRate = 0, moreChannels = 0, moreBits = 0, frames = 0] = [20, 3, 5, 36].map((bits) =>
    reader.unsigned(bits),
  );
  checkShape(moreChannels + 1, sampleRate);
  let at = start + 4;
  for (let isLast = false, count = 0; !isLast && count < MOST_CHUNKS && at + 4 <= fileBytes; count++) {
    const head = readAt(at, 4).readInt32BE();
    isLast = head < 0;
    at += 4 + (head & 0xff_ffff);
  }
  return {
    sampleRate,
    channels: moreChannels + 1,
    bits: moreBits + 1,
    frames,
    md5: info.subarray(22),
    firstFrameAt: at,
  };
}

/** A sample's bits go to the top of its bytes, as in a WAV file. */
function packed(channels: Float64Array[], length: number, bits: number): Uint8Array {
  const sampleBytes = Math.ceil(bits / 8);
  const [bytes, stride] = [new Uint8Array(length * channels.length * sampleBytes), channels.length * sampleBytes];
  channels.forEach((samples, channel) => {
    for (let i = 0, at = channel * sampleBytes; i < length; i++, at += stride) {
      const sample = (samples[i] ?? 0) << (8 * sampleBytes - bits);
      for (let byte = 0; byte < sampleBytes; byte++) bytes[at + byte] = sample >> (8 * byte);
    }
  });
  return bytes;
}

/** Reads frame after frame through a window on the file. */
class Frames {
  private reader = new BitReader(new Uint8Array());

  constructor(
    private readonly source: Source,
    private windowAt: number,
  ) {}

  get position(): number {
    return this.windowAt + this.reader.align();
  }

  /** Gives nothing if the file ends within the frame. */
  next(channels: Float64Array[], bits: number): FlacFrame | undefined {
    const start = this.position;
    for (let windowBytes = WINDOW_BYTES; ; windowBytes *= 2) {
      try {
        return readFrame(this.reader, channels, bits);
      } catch (error) {
        if (!(error instanceof OutOfBits)) throw error;
      }
      if (this.windowAt + this.reader.bytes.length >= this.source.fileBytes) return undefined;
      if (windowBytes > LONGEST_FRAME_BYTES) throw new BadFrame("a frame has no end");
      [this.windowAt, this.reader] = [start, new BitReader(this.source.readAt(start, windowBytes))];
    }
  }
}

export function decodeFlac(source: Source, start: number, output: Output): Decoded {
  const { sampleRate, channels, bits, frames, md5, firstFrameAt } = readStreamInfo(source, start);
  const sampleBytes = Math.ceil(bits / 8);
  checkDecodedSize(frames * channels * sampleBytes);
  const samples = Array.from({ length: channels }, () => new Float64Array(LONGEST_FRAME));
  const [stream, hash] = [new Frames(source, firstFrameAt), createHash("md5")];
  const isAtTag = (): boolean => /^(TAG|APET|ID3)/.test(source.readAt(stream.position, 4).toString("latin1"));
  let [done, cutShort] = [0, false];
  let expected: number | undefined;
  try {
    while (stream.position < source.fileBytes && (frames > 0 ? done < frames : !isAtTag())) {
      const frame = stream.next(samples, bits);
      cutShort = !frame;
      if (!frame) break;
      if (frame.number !== (expected ?? frame.number)) throw new BadFrame("a frame is missing");
      expected = frame.number + (frame.isNumberedBySample ? frame.length : 1);
      const bytes = packed(samples, frame.length, bits);
      hash.update(bytes);
      output(bytes, stream.position / source.fileBytes);
      done += frame.length;
    }
  } catch (error) {
    throw error instanceof BadFrame ? damagedAt(done / sampleRate, error.message) : error;
  }
  cutShort ||= done < frames;
  // The stated sum is of samples at the bottom of their bytes, and is zero if the encoder wrote to a pipe.
  if (!cutShort && bits % 8 === 0 && md5.some(Boolean) && !hash.digest().equals(md5)) {
    throw new Error("it is damaged: its sound does not match its checksum. Copy or export it again.");
  }
  return { sampleRate, channels, encoding: SIGNED[sampleBytes] ?? "i32", sampleBytes, validBits: bits, cutShort };
}
