/** Chooses a file's decoder. A decoder's library is loaded only when it is chosen. */
import { faultIn, type Format } from "../formats/identify";
import { type Compressed, noSamples, type SampleLayout } from "../formats/layout";
import { checkDecodedSize, type Decoded, type Output, type Source } from "./decoder";
import { decodeWithFfmpeg, NoFfmpeg } from "./ffmpeg";
import { decodeFlac } from "./flac";
import { decodeIma } from "./ima-adpcm";
import { decodeMp3 } from "./mp3";
import { oggPages } from "./ogg-pages";
import { decodeVorbis } from "./vorbis";

export interface Decoding {
  path: string;
  format: Format;
  contents: Compressed;
  /** A folder of Tutti's own. */
  folder: string;
}

function needsFfmpeg({ format: { name, extension }, contents: { codec } }: Decoding): Error {
  return new Error(
    `it is ${name} file${codec ? ` of ${codec} audio` : ""}, which Tutti reads with ffmpeg, and ffmpeg is not installed. ` +
      `Convert it to WAV in another program, or on a computer that has ffmpeg (ffmpeg -i take.${extension} converted.wav). ` +
      "Or install ffmpeg here, with apt, brew or winget, and restart Tutti.",
  );
}

function isOggCutShort(source: Source): boolean {
  let cutShort = true;
  const damaged = (how: string): Error => new Error(`it is damaged: ${how}. Copy or export it again.`);
  for (const { isLast } of oggPages(source, 0, damaged)) cutShort = !isLast;
  return cutShort;
}

async function decode(source: Source, { path, format, contents, folder }: Decoding, output: Output): Promise<Decoded> {
  if (contents.decoder === "ima") return decodeIma(source, contents, output);
  if (contents.decoder !== "ffmpeg") {
    return { flac: decodeFlac, mp3: decodeMp3, vorbis: decodeVorbis }[contents.decoder](
      source,
      contents.dataStart,
      output,
    );
  }
  const cutShort = format.demuxer === "ogg" ? isOggCutShort(source) : contents.cutShort;
  const decoded = await decodeWithFfmpeg(path, format, folder, output);
  return cutShort ? { ...decoded, cutShort } : decoded;
}

/** Gives the layout of what it sent to `output`. */
export async function decodeFile(source: Source, decoding: Decoding, output: Output): Promise<SampleLayout> {
  let bytes = 0;
  try {
    const decoded = await decode(source, decoding, (samples, share) => {
      checkDecodedSize((bytes += samples.length));
      output(samples, share);
    });
    const frames = Math.floor(bytes / (decoded.channels * decoded.sampleBytes));
    if (frames === 0) throw decoded.cutShort ? new Error("it is cut short before its first sample.") : noSamples();
    return { ...decoded, littleEndian: true, dataStart: 0, frames };
  } catch (error) {
    throw error instanceof NoFfmpeg ? needsFfmpeg(decoding) : faultIn(decoding.format, error);
  }
}
