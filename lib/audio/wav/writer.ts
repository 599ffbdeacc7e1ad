import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, mkdirSync, openSync, rmSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { cannotWrite } from "../../base/files";
import { EXTENSIBLE, FLOAT, SIMULATED_MARK } from "../formats/wav";

const SAMPLE_BYTES = 4;
const LARGEST_RIFF = 0xffff_ffff;
/** KSDATAFORMAT_SUBTYPE_IEEE_FLOAT. */
const FLOAT_GUID = "0300000000001000800000aa00389b71";

export interface WavShape {
  sampleRate: number;
  channels: number;
  simulated: boolean;
}

export function chunk(id: string, body: Buffer, size = body.length): Buffer {
  const head = Buffer.from(`${id}\0\0\0\0`, "latin1");
  head.writeUInt32LE(Math.min(size, LARGEST_RIFF), 4);
  return Buffer.concat([head, body]);
}

export const SIMULATED_CHUNK = chunk(
  "LIST",
  Buffer.concat([Buffer.from("INFO"), chunk("ICMT", Buffer.from(`${SIMULATED_MARK}\0\0`))]),
);

/** More than two channels need WAVEFORMATEXTENSIBLE. Its mask stays 0, because they are inputs and not speakers. */
function formatOf({ sampleRate, channels }: WavShape): Buffer {
  const isExtensible = channels > 2;
  const format = Buffer.alloc(isExtensible ? 40 : 18);
  format.writeUInt16LE(isExtensible ? EXTENSIBLE : FLOAT, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(sampleRate, 4);
  format.writeUInt32LE(sampleRate * channels * SAMPLE_BYTES, 8);
  format.writeUInt16LE(channels * SAMPLE_BYTES, 12);
  format.writeUInt16LE(SAMPLE_BYTES * 8, 14);
  format.writeUInt16LE(format.length - 18, 16);
  if (isExtensible) {
    format.writeUInt16LE(SAMPLE_BYTES * 8, 18);
    format.write(FLOAT_GUID, 24, "hex");
  }
  return format;
}

/** Of one length for any number of frames. Past 4 GB it becomes RF64 (EBU Tech 3306), in the room that JUNK kept. */
export function wavHeader(shape: WavShape, frames: number): Buffer {
  const { channels, simulated } = shape;
  const frameBytes = channels * SAMPLE_BYTES;
  // Every format but integer PCM states its number of frames in a fact chunk.
  const fact = Buffer.alloc(4);
  fact.writeUInt32LE(Math.min(frames, LARGEST_RIFF));
  const chunks = [chunk("fmt ", formatOf(shape)), chunk("fact", fact), ...(simulated ? [SIMULATED_CHUNK] : [])];

  const sizes = Buffer.alloc(28);
  const dataBytes = frames * frameBytes;
  const riffBytes = 4 + 8 + sizes.length + Buffer.concat(chunks).length + 8 + dataBytes;
  const isLong = riffBytes > LARGEST_RIFF;
  if (isLong) [riffBytes, dataBytes, frames].forEach((size, index) => sizes.writeBigUInt64LE(BigInt(size), index * 8));
  return Buffer.concat([
    chunk(isLong ? "RF64" : "RIFF", Buffer.from("WAVE"), riffBytes),
    chunk(isLong ? "ds64" : "JUNK", sizes),
    ...chunks,
    chunk("data", Buffer.alloc(0), isLong ? LARGEST_RIFF : dataBytes),
  ]);
}

/** Writes 32-bit float, which holds 16- and 24-bit samples exactly. The file is a whole WAV after every write, even one that fails. */
export class WavWriter {
  private readonly descriptor: number;
  private readonly dataStart: number;
  private written = 0;

  /** Never replaces a file. */
  constructor(
    private readonly path: string,
    private readonly shape: WavShape,
  ) {
    this.descriptor = this.attempt(() => {
      mkdirSync(dirname(path), { recursive: true });
      return openSync(path, "wx");
    });
    const header = wavHeader(shape, 0);
    this.dataStart = header.length;
    try {
      this.put(header, 0);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get frames(): number {
    return this.written;
  }

  /** Whole frames, with their channels interleaved. */
  write(samples: Float32Array): void {
    try {
      this.put(Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength), this.end);
    } catch (error) {
      this.keepWholeFrames();
      throw error;
    }
    this.written += samples.length / this.shape.channels;
    this.put(wavHeader(this.shape, this.written), 0);
  }

  /** Waits until what is written would survive a power cut. */
  sync(): void {
    this.attempt(() => fdatasyncSync(this.descriptor));
  }

  /** A file with no samples is no recording, and is removed. */
  close(): void {
    closeSync(this.descriptor);
    if (this.written === 0) rmSync(this.path, { force: true });
  }

  private get end(): number {
    return this.dataStart + this.written * this.shape.channels * SAMPLE_BYTES;
  }

  /** A disk that fills takes part of a write, and may stop in the middle of a frame. */
  private keepWholeFrames(): void {
    try {
      const frameBytes = this.shape.channels * SAMPLE_BYTES;
      this.written += Math.floor((fstatSync(this.descriptor).size - this.end) / frameBytes);
      ftruncateSync(this.descriptor, this.end);
      this.put(wavHeader(this.shape, this.written), 0);
      this.sync();
    } catch {
      // The header of the last whole write still stands, and the first error is the one to tell.
    }
  }

  private put(bytes: Buffer, position: number): void {
    this.attempt(() => {
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    });
  }

  private attempt<T>(act: () => T): T {
    try {
      return act();
    } catch (error) {
      throw cannotWrite(`Cannot write "${this.path}"`, error);
    }
  }
}
