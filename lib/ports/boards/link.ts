/** The USB cable to a board, real or simulated. Opening it resets the board. */
export interface ByteLink {
  /** Never throws: a failure is reported as `lost`. */
  write(bytes: readonly number[]): void;
  close(): Promise<void>;
}

export interface LinkEvents {
  data(bytes: Iterable<number>): void;
  lost(error: unknown): void;
}

export type OpenLink = (events: LinkEvents) => Promise<ByteLink>;

/** The rate of the USB side, whatever the MIDI side is set to. */
export const USB_BAUD = 115_200;
