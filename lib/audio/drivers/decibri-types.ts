/** The part of decibri that Tutti uses. It is stated here so that Tutti also builds where decibri is not installed. */
import type { Readable } from "node:stream";

export interface DeviceInfo {
  index: number;
  /** Empty where the system has no lasting name for the device. */
  id: string;
  name: string;
  isDefault: boolean;
  defaultSampleRate: number;
  /** 0 if the device cannot be asked. */
  maxInputChannels?: number;
  maxOutputChannels?: number;
}

export interface StreamOptions {
  device: number | { id: string };
  sampleRate: number;
  channels: number;
  dtype: "float32";
  framesPerBuffer?: number;
}

export interface Microphone extends Readable {
  /** In buffers. */
  readonly overrunCount: number;
  stop(): void;
}

export interface Speaker {
  /** In samples. */
  readonly underrunCount: number;
  writeAsync(bytes: Buffer): Promise<void>;
  drainAsync(): Promise<void>;
  stop(): void;
}

interface Opener<Stream> {
  devices(): DeviceInfo[];
  /** The device itself is taken only at the first read or write. */
  open(options: StreamOptions): Promise<Stream>;
}

export interface Decibri {
  Microphone: Opener<Microphone>;
  Speaker: Opener<Speaker>;
}
