import { readSync } from "node:fs";
import { cannotRead } from "../../base/files";
import type { Progress } from "../../base/jobs/progress";
import { openDecodedCopy } from "../codecs/decoded-copy";
import { DECODERS, floatExtent, type Scaling, SPARE_BYTES, UNSCALED, wholeExtent } from "../formats/samples";
import { SIMULATED_MARK } from "../formats/wav";
import { type Format, identify } from "../formats/identify";
import type { SampleLayout } from "../formats/layout";
import { FileSource } from "../formats/source";

const TAG_BYTES = 8192;

/** Converters carry a WAV file's comment over to a tag, which each format keeps near its start or its end. */
const hasSimulatedTag = ({ readAt, fileBytes }: FileSource): boolean =>
  [0, Math.max(0, fileBytes - TAG_BYTES)].some((at) => readAt(at, TAG_BYTES).includes(SIMULATED_MARK));

/** An open audio file of any format, read a stretch at a time, so that its length does not matter. */
export class AudioFile {
  readonly format: Format;
  readonly layout: SampleLayout;
  private readonly source: FileSource;
  private view = new DataView(new ArrayBuffer(0));
  private held = { first: 0, count: 0 };

  /** `name` is what errors call the file. It waits while a compressed one is decoded, so keep it off the event loop. */
  constructor(path: string, name = path, decoding?: Progress) {
    let original: FileSource | undefined;
    try {
      original = new FileSource(path);
      const { format, contents } = identify(original.readAt, original.fileBytes);
      const simulated = ("simulated" in contents ? contents.simulated : undefined) ?? hasSimulatedTag(original);
      const { source, layout } =
        "decoder" in contents
          ? openDecodedCopy(original, { path, format, contents }, decoding)
          : { source: original, layout: contents };
      [this.format, this.source, this.layout] = [format, source, { ...layout, simulated }];
      if (source === original) original = undefined;
    } catch (error) {
      throw cannotRead(name, error);
    } finally {
      original?.close();
    }
  }

  /** Fills `out` from frame `first` on. Before the start and past the end, the nearest sample is held. */
  read(channel: number, first: number, out: Float32Array, scaling: Scaling): void {
    const { frames, channels, sampleBytes, encoding, littleEndian } = this.layout;
    const from = Math.min(Math.max(first, 0), frames - 1);
    const count = Math.max(1, Math.min(first + out.length, frames) - from);
    const at = Math.min(Math.max(from - first, 0), out.length - 1);
    const view = this.load(from, count);
    DECODERS[encoding](
      view,
      channel * sampleBytes,
      channels * sampleBytes,
      out.subarray(at, at + count),
      scaling,
      littleEndian,
    );
    out.fill(out[at] ?? 0, 0, at).fill(out[at + count - 1] ?? 0, at + count);
  }

  /** Gives the lowest and highest sample of any part of the stretch from frame `first`, until the next read. */
  extents(channel: number, first: number, scratch: Float32Array): (from: number, to: number) => [number, number] {
    const { frames, channels, sampleBytes, encoding, littleEndian } = this.layout;
    if (littleEndian && sampleBytes > 1 && encoding.startsWith("i") && first >= 0 && first + scratch.length <= frames) {
      const [view, stride] = [this.load(first, scratch.length), channels * sampleBytes];
      const usedBytes = encoding === "i24" ? 3 : sampleBytes;
      return (from, to) =>
        wholeExtent(view, (from * stride + channel * sampleBytes) | 0, stride | 0, (to - from) | 0, usedBytes | 0);
    }
    this.read(channel, first, scratch, UNSCALED);
    return (from, to) => floatExtent(scratch, from, to);
  }

  close(): void {
    this.source.close();
  }

  /** The channels of one stretch share one read of the disk. */
  private load(first: number, count: number): DataView {
    if (first === this.held.first && count === this.held.count) return this.view;
    const { dataStart, channels, sampleBytes } = this.layout;
    const length = count * channels * sampleBytes;
    if (this.view.byteLength < length + SPARE_BYTES) this.view = new DataView(new ArrayBuffer(length + SPARE_BYTES));
    if (readSync(this.source.descriptor, this.view, 0, length, dataStart + first * channels * sampleBytes) < length) {
      throw new Error("The recording became shorter while it was being read.");
    }
    this.held = { first, count };
    return this.view;
  }
}
