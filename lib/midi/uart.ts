/** MIDI on the wire: a line that rests high, and for each byte a low start bit, eight data bits and a high stop bit. */
import { decode, type MidiMessage } from "./message";
import { type StreamFault, StreamParser } from "./stream-parser";
import { type Edge, FRAME_BITS, type FramingFault, MIDI_BAUD, UartReceiver, type WireByte } from "./uart-receiver";

export { type Edge, FRAME_BITS, MIDI_BAUD, type WireByte };

export interface Bit {
  role: "start" | "data" | "stop";
  /** Which of the bytes it belongs to. */
  byteIndex: number;
  /** For a data bit, its place in the byte: 0 is the least significant, and goes first. */
  place?: number;
  high: boolean;
  startMs: number;
  endMs: number;
}

export interface WireMessage {
  /** With the status byte, even if running status left it off the wire. */
  bytes: number[];
  message: MidiMessage;
  startMs: number;
  endMs: number;
}

export type UartFault = FramingFault | (StreamFault & { atMs: number });

export interface DecodedUart {
  bytes: WireByte[];
  messages: WireMessage[];
  faults: UartFault[];
}

export function byteMs(baud = MIDI_BAUD): number {
  return (FRAME_BITS * 1000) / baud;
}

/** The bits of bytes that are sent with no gap between them. */
export function toBits(bytes: readonly number[], baud = MIDI_BAUD, startMs = 0): Bit[] {
  const timeMs = (bits: number): number => startMs + (bits * 1000) / baud;
  return bytes.flatMap((byte, byteIndex) =>
    Array.from({ length: FRAME_BITS }, (_, slot): Bit => {
      const before = byteIndex * FRAME_BITS + slot;
      const when = { byteIndex, startMs: timeMs(before), endMs: timeMs(before + 1) };
      if (slot === 0) return { role: "start", high: false, ...when };
      if (slot === FRAME_BITS - 1) return { role: "stop", high: true, ...when };
      return { role: "data", place: slot - 1, high: ((byte >> (slot - 1)) & 1) === 1, ...when };
    }),
  );
}

/** Where the line changes level, for bytes that are sent with no gap between them. */
export function toEdges(bytes: readonly number[], baud = MIDI_BAUD, startMs = 0): Edge[] {
  const edges: Edge[] = [];
  let [high, bits] = [true, 0];
  for (const byte of bytes) {
    const frame = (1 << (FRAME_BITS - 1)) | (byte << 1);
    for (let slot = 0; slot < FRAME_BITS; slot++, bits++) {
      if (high === (((frame >> slot) & 1) === 1)) continue;
      high = !high;
      edges.push({ atMs: startMs + (bits * 1000) / baud, high });
    }
  }
  return edges;
}

/** Reads edges in order of time. The line is high before the first, and keeps its last level until `endMs`. */
export function decodeUart(edges: Iterable<Edge>, baud = MIDI_BAUD, endMs = Infinity): DecodedUart {
  const line: DecodedUart = { bytes: [], messages: [], faults: [] };
  let latest: WireByte = { byte: 0, startMs: 0, endMs: 0 };
  let begunMs: number | undefined;

  const onMessage = (bytes: number[]): void => {
    const startMs = bytes.length === 1 ? latest.startMs : (begunMs ?? latest.startMs);
    line.messages.push({ bytes, message: decode(bytes), startMs, endMs: latest.endMs });
    if (bytes.length > 1) begunMs = undefined;
  };
  const onFault = (fault: StreamFault): void => void line.faults.push({ ...fault, atMs: latest.startMs });
  let parser = new StreamParser(onMessage, onFault);

  const receiver = new UartReceiver(
    baud,
    (wireByte) => {
      latest = wireByte;
      line.bytes.push(wireByte);
      if (wireByte.byte < 0x80) begunMs ??= wireByte.startMs;
      parser.feed([wireByte.byte]);
      if (wireByte.byte >= 0x80 && wireByte.byte < 0xf7) begunMs = wireByte.startMs;
    },
    (fault) => {
      line.faults.push(fault);
      // The lost byte may have been a status byte, so running status cannot be trusted past it.
      if (fault.kind !== "glitch") parser = new StreamParser(onMessage, onFault);
    },
  );
  for (const edge of edges) receiver.edge(edge);
  receiver.end(endMs);
  parser.end();
  return line;
}
