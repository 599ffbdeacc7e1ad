/** What a take needs from the operating system's audio. */
import type { Playable } from "../signals/render";

export type Way = "input" | "output";

export interface SoundDevice {
  /** Survives a reboot and a replug. */
  address: string;
  name: string;
  isDefault: boolean;
}

/** How a device runs by itself. It may have more channels than were wanted, or fewer. */
export interface Mode {
  sampleRate: number;
  channels: number;
  /** Something between the hardware and Tutti may resample or mix. */
  mayConvert: boolean;
}

export interface StreamEvents {
  /** Samples were dropped or came too late, for about this long. */
  gap(ms: number): void;
  /** The stream is over. */
  failed(cause: string): void;
}

export interface InputEvents extends StreamEvents {
  /** Whole frames of all the mode's channels, interleaved. */
  samples(block: Float32Array): void;
}

export interface OutputEvents extends StreamEvents {
  played(): void;
}

export type Close = () => void;

export interface Input extends Mode {
  record(events: InputEvents): Close;
}

export interface Output extends Mode {
  play(sound: Playable, events: OutputEvents): Close;
}

/** `input` and `output` find a device's mode, as near to `channels` as it allows, and leave the device free. */
export interface SoundSystem {
  devices(way: Way): Promise<SoundDevice[]>;
  input(device: SoundDevice, channels?: number, sampleRate?: number): Promise<Input>;
  output(device: SoundDevice, channels?: number, sampleRate?: number): Promise<Output>;
}
