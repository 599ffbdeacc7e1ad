/** The frames of MPEG audio, layers II and III (ISO/IEC 11172-3 and 13818-3). */

export interface MpegFrame {
  bytes: number;
  layer: number;
  sampleRate: number;
  channels: number;
  /** In each channel. */
  samples: number;
}

const KBPS = {
  layer2: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  lowRates: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
const RATES = [44_100, 48_000, 32_000];
/** By the header's version: MPEG 2.5, none, MPEG 2, MPEG 1. */
const RATE_SHARES = [0.25, 0, 0.5, 1];
export const LONGEST_FRAME_BYTES = 2881;

export function mpegFrameAt(bytes: Buffer, at: number): MpegFrame | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff) return undefined;
  const header = bytes.readUInt32BE(at);
  const [share = 0, layer] = [RATE_SHARES[(header >>> 19) & 3], 4 - ((header >>> 17) & 3)];
  const kbps = KBPS[share < 1 ? "lowRates" : layer === 2 ? "layer2" : "layer3"][(header >>> 12) & 15];
  const sampleRate = (RATES[(header >>> 10) & 3] ?? 0) * share;
  if (header >>> 21 !== 0x7ff || (layer !== 2 && layer !== 3) || !kbps || !sampleRate) return undefined;
  const samples = layer === 3 && share < 1 ? 576 : 1152;
  const length = Math.floor((samples * kbps * 125) / sampleRate) + ((header >>> 9) & 1);
  return { bytes: length, layer, sampleRate, channels: ((header >>> 6) & 3) === 3 ? 1 : 2, samples };
}

/** Where four like frames in a row first begin, or -1. Fewer turn up by chance in other data. */
export function findMpegFrames(bytes: Buffer): number {
  for (let start = bytes.indexOf(0xff); start >= 0; start = bytes.indexOf(0xff, start + 1)) {
    const first = mpegFrameAt(bytes, start);
    for (let frame = first, at = start, count = 1; frame; frame = mpegFrameAt(bytes, (at += frame.bytes)), count++) {
      if (frame.sampleRate !== first?.sampleRate || frame.layer !== first.layer) break;
      if (count === 4) return start;
    }
  }
  return -1;
}

/** The length of the ID3v2 tag that `head` begins with, or 0. */
export function id3Bytes(head: Buffer): number {
  if (head.length < 10 || head.toString("latin1", 0, 3) !== "ID3") return 0;
  const size = head.subarray(6, 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  return size + (head.readUInt8(5) & 0x10 ? 20 : 10);
}
