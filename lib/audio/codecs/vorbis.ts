import { damagedHeader } from "../formats/layout";
import { checkShape } from "../formats/wav";
import { damagedAt, type Decoded, FLOAT_SAMPLES, interleaved, type Output, type Source } from "./decoder";
import { oggPages } from "./ogg-pages";

/** Vorbis orders its speakers otherwise than WAV does, and encoders move the channels to suit (Vorbis I, 4.3.9). */
const WAV_ORDER: Partial<Record<number, number[]>> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};

export async function decodeVorbis(source: Source, start: number, output: Output): Promise<Decoded> {
  // The identification header is alone on the first page, after a segment table of one byte.
  const head = source.readAt(start + 28, 16);
  if (head.length < 16) throw damagedHeader("the format is incomplete");
  const [channels, sampleRate] = [head.readUInt8(11), head.readUInt32LE(12)];
  checkShape(channels, sampleRate);

  const decoder = new (await import("@wasm-audio-decoders/ogg-vorbis")).OggVorbisDecoder();
  await decoder.ready;
  let [done, cutShort] = [0, true];
  const damaged = (how: string): Error => damagedAt(done / sampleRate, how);
  const take = async (decoding: ReturnType<typeof decoder.decode>, share: number): Promise<void> => {
    const decoded = await decoding.catch(() => undefined);
    if (!decoded || decoded.errors.length > 0) throw damaged("a packet makes no sense");
    const { channelData, samplesDecoded } = decoded;
    if (samplesDecoded <= 0) return;
    output(
      interleaved(WAV_ORDER[channels]?.flatMap((from) => channelData[from] ?? []) ?? channelData, samplesDecoded),
      share,
    );
    done += samplesDecoded;
  };
  for (const { bytes, end, isLast } of oggPages(source, start, damaged)) {
    await take(decoder.decode(bytes), end / source.fileBytes);
    cutShort = !isLast;
  }
  await take(decoder.flush(), 1);
  return { sampleRate, channels, ...FLOAT_SAMPLES, lossy: "Vorbis", cutShort };
}
