/** Decodes the IMA ADPCM of a WAV file with wavefile, a few blocks of one channel at a time. */
import type { Compressed } from "../formats/layout";
import { bytesOf, damagedAt, type Decoded, type Output, type Source } from "./decoder";
import { wavefile } from "../formats/wavefile";

const PIECE_BYTES = 2 ** 16;
/** The channels take turns by words. Each one's first word holds a sample and a step, and the others eight samples. */
const WORD_BYTES = 4;
const LAST_STEP = 88;

/** Gives two samples for each byte, less six for each block: wavefile gives a block's first sample twice. */
function decodeChannel(blocks: Buffer, blockBytes: number): ArrayLike<number> {
  const file = wavefile();
  file.fromScratch(1, 8000, "4", []);
  Object.assign(file.fmt, { blockAlign: blockBytes });
  // It decodes a block only on meeting the next.
  Object.assign(file.data, { samples: Buffer.concat([blocks, Buffer.alloc(1)]) });
  file.fromIMAADPCM();
  return file.getSamples();
}

export function decodeIma(source: Source, format: Extract<Compressed, { decoder: "ima" }>, output: Output): Decoded {
  const { sampleRate, channels, blockBytes, dataStart, dataBytes, statedFrames = 0, cutShort } = format;
  const ownBytes = blockBytes / channels;
  const framesIn = (bytes: number): number => Math.max(0, 8 * Math.floor(bytes / channels / WORD_BYTES) - 7);
  const blockFrames = framesIn(blockBytes);
  const present = Math.floor(dataBytes / blockBytes) * blockFrames + framesIn(dataBytes % blockBytes);
  // The stated length cuts off the last block's padding. Some writers state nonsense.
  const frames = statedFrames > present - blockFrames && statedFrames > 0 ? Math.min(statedFrames, present) : present;
  const pieceBytes = Math.ceil(PIECE_BYTES / blockBytes) * blockBytes;

  for (let at = 0, done = 0; done < frames; at += pieceBytes) {
    const piece = source.readAt(dataStart + at, Math.min(pieceBytes, dataBytes - at));
    const blocks = Math.ceil(piece.length / blockBytes);
    const count = Math.min(blocks * blockFrames, frames - done);
    if (count === 0) break;
    const samples = new Int16Array(count * channels);
    for (let channel = 0; channel < channels; channel++) {
      const own = Buffer.alloc(blocks * ownBytes);
      for (let to = 0, from = channel * WORD_BYTES; from + WORD_BYTES <= piece.length; from += channels * WORD_BYTES) {
        to = own.writeInt32LE(piece.readInt32LE(from), to);
      }
      for (let block = 0; block < blocks; block++) {
        if (own.readUInt8(block * ownBytes + 2) > LAST_STEP) {
          throw damagedAt((done + block * blockFrames) / sampleRate, "a block makes no sense");
        }
        // wavefile takes the lowest sample for the highest.
        own.writeInt16LE(Math.max(own.readInt16LE(block * ownBytes), -32_767), block * ownBytes);
      }
      const decoded = decodeChannel(own, ownBytes);
      for (let i = 0; i < count; i++)
        samples[i * channels + channel] = decoded[i + 1 + Math.floor(i / blockFrames)] ?? 0;
    }
    done += count;
    output(bytesOf(samples), done / frames);
  }
  return { sampleRate, channels, encoding: "i16", sampleBytes: 2, validBits: 16, lossy: "IMA ADPCM", cutShort };
}
