/** Recovers impulse responses from a channel that holds Golay pairs. */
import { extent, upTo } from "../../base/numbers";
import { golayPair, SLOTS_PER_PAIR } from "../../audio/signals/golay";
import type { RecordingReader } from "../../audio/recordings/reader";
import { added, crossSpectrum, Fourier, type Spectrum } from "./correlate";

/** Noise alone stays under 6 times its own RMS. */
const CLEAR_PEAK = 9;

export class GolayReader {
  readonly length: number;
  private readonly fourier: Fourier;
  private readonly codes: Spectrum[];

  constructor(
    private readonly reader: RecordingReader,
    order: number,
  ) {
    this.length = 2 ** order;
    this.fourier = new Fourier(2 * this.length);
    this.codes = golayPair(order).map((code) => this.fourier.forward(code));
  }

  /** The response to the pair that starts at each of `length` frames from `first`. The codes' side lobes cancel. */
  responseAt(channel: number, first: number): Float64Array {
    const { fourier, length, reader } = this;
    const halves = this.codes.map((code, index) =>
      crossSpectrum(
        fourier.forward(reader.read(channel, first + index * 2 * length, new Float32Array(2 * length))),
        code,
      ),
    );
    return fourier
      .back(added(halves))
      .subarray(0, length)
      .map((value) => value / (2 * length));
  }

  /** Whether the recording lasts to the end of a pair that arrives at `frame`. Part of one has side lobes. */
  holds(frame: number): boolean {
    return frame + (SLOTS_PER_PAIR - 1) * this.length <= this.reader.frames;
  }

  /** The frame at which each whole pair arrives. */
  arrivals(channel: number, onBlock: () => void): number[] {
    const { length } = this;
    const peaks = upTo(Math.ceil(this.reader.frames / length)).map((block) => {
      onBlock();
      const response = this.responseAt(channel, block * length);
      const rest = response.reduce((total, value) => total + value, 0) / length;
      const sizes = response.map((value) => Math.abs(value - rest));
      const [, size] = extent(sizes);
      const rms = Math.sqrt(sizes.reduce((total, value) => total + value * value, 0) / length);
      const frame = block * length + sizes.indexOf(size);
      return { frame, size: size > CLEAR_PEAK * rms && this.holds(frame) ? size : 0 };
    });
    const [, tallest] = extent(peaks.map(({ size }) => size));
    const arrivals: typeof peaks = [];
    for (const peak of peaks.filter(({ size }) => size > 0.6 * tallest)) {
      // A peak near the end of one block spills into the next.
      const last = arrivals.at(-1);
      if (!last || peak.frame - last.frame > (SLOTS_PER_PAIR / 2) * length) arrivals.push(peak);
      else if (peak.size > last.size) Object.assign(last, peak);
    }
    return arrivals.map(({ frame }) => frame);
  }
}
