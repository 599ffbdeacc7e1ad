import { closeSync, openSync, readSync } from "node:fs";
import { cannotRead, sizeOfFile } from "../../base/files";
import { DECODERS, floatExtent, type Scaling, SPARE_BYTES, UNSCALED, wholeExtent } from "./decode";
import { readLayout, type WavLayout } from "./header";

/** An open WAV file, read a stretch at a time, so that its length does not matter. */
export class WavFile {
  readonly layout: WavLayout;
  private readonly descriptor: number;
  private view = new DataView(new ArrayBuffer(0));
  private held = { first: 0, count: 0 };

  /** `name` is what errors call the file. */
  constructor(path: string, name = path) {
    let descriptor: number | undefined;
    try {
      const size = sizeOfFile(path);
      this.descriptor = descriptor = openSync(path, "r");
      this.layout = readLayout((position, length) => {
        const bytes = Buffer.alloc(length);
        return bytes.subarray(0, position < size ? readSync(this.descriptor, bytes, 0, length, position) : 0);
      }, size);
    } catch (error) {
      if (descriptor !== undefined) closeSync(descriptor);
      throw cannotRead(name, error);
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
    if (littleEndian && encoding.startsWith("i") && first >= 0 && first + scratch.length <= frames) {
      const [view, stride] = [this.load(first, scratch.length), channels * sampleBytes];
      const usedBytes = encoding === "i24" ? 3 : sampleBytes;
      return (from, to) =>
        wholeExtent(view, (from * stride + channel * sampleBytes) | 0, stride | 0, (to - from) | 0, usedBytes | 0);
    }
    this.read(channel, first, scratch, UNSCALED);
    return (from, to) => floatExtent(scratch, from, to);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** The channels of one stretch share one read of the disk. */
  private load(first: number, count: number): DataView {
    if (first === this.held.first && count === this.held.count) return this.view;
    const { dataStart, channels, sampleBytes } = this.layout;
    const length = count * channels * sampleBytes;
    if (this.view.byteLength < length + SPARE_BYTES) this.view = new DataView(new ArrayBuffer(length + SPARE_BYTES));
    if (readSync(this.descriptor, this.view, 0, length, dataStart + first * channels * sampleBytes) < length) {
      throw new Error("The recording became shorter while it was being read.");
    }
    this.held = { first, count };
    return this.view;
  }
}
