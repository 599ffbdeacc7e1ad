import { decodeText } from "../../base/text";
import type { ByteReader } from "./byte-reader";
import { dataLength, decode, hex, type MidiMessage, normalised, SYSEX_END, SYSEX_START } from "../message";
import type { Source } from "../parts/voice";
import { StreamParser } from "../stream-parser";

/** Where a song's tracks put what they read. A beat is a quarter note, so a bar of 6/8 has three. */
export interface Score {
  message(tick: number, message: MidiMessage, source: Source): void;
  /** Numbers a MIDI port that is known by its name. */
  portOf(device: string): number;
  tempo(tick: number, microsPerBeat: number): void;
  meter(tick: number, beatsPerBar: number): void;
}

const META = 0xff;
const [TRACK_NAME, END_OF_TRACK, SET_TEMPO, TIME_SIGNATURE] = [0x03, 0x2f, 0x51, 0x58];
const [INSTRUMENT_NAME, DEVICE_NAME, MIDI_PORT] = [0x04, 0x09, 0x21];
const LONGEST_NAME_BYTES = 4096;

const nameIn = (data: Uint8Array): string =>
  decodeText(data.subarray(0, LONGEST_NAME_BYTES)).replaceAll("\0", "").trim();

/** Reads the events of one `MTrk` chunk, one at a time. */
export class Track {
  name = "";
  instrumentName = "";
  /** By port. They are named once the whole file has been read. */
  readonly sources = new Map<number, Source & { name: string }>();
  private port = 0;
  private hasPortNumber = false;
  /** Those on which it has played a note. */
  readonly channels = new Set<number>();
  /** Of its next event or, once it is over, of its last. */
  tick = 0;
  isOver = false;
  // The standard ends running status at a meta or SysEx event, but real files carry on with it.
  private runningStatus: number | undefined;
  private sysex: StreamParser | undefined;

  constructor(
    private readonly number: number,
    private readonly reader: ByteReader,
    /** Whether the file ends before the chunk's stated length does. */
    private readonly isShort: boolean,
    private readonly score: Score,
    /** A song repeats few messages many times, so its tracks share one object for each, by its bytes. */
    private readonly known: Map<number, MidiMessage>,
  ) {
    this.findNext();
  }

  readEvent(): void {
    const { reader } = this;
    const status = reader.peek() >= 0x80 ? reader.byte() : this.runningStatus;
    if (status === undefined) throw reader.fault("has data before any status byte");
    if (status === META) this.readMeta();
    else if (status === SYSEX_START || status === SYSEX_END) this.readPacket(status);
    else this.readMessage(status);
    if (!this.isOver) this.findNext();
  }

  private findNext(): void {
    if (this.reader.remaining > 0) this.tick += this.reader.quantity();
    // A wrong length or a missing End of Track is forgiven. Both together mean that music is missing.
    else if (this.isShort) throw this.reader.fault("is cut short");
    else this.isOver = true;
  }

  private add(message: MidiMessage): void {
    if (message.type === "noteon") this.channels.add(message.channel);
    let source = this.sources.get(this.port);
    if (!source) this.sources.set(this.port, (source = { track: this.number, port: this.port, name: "" }));
    this.score.message(this.tick, message, source);
  }

  private readMessage(status: number): void {
    const { reader, known } = this;
    const length = dataLength(status);
    if (length === undefined) throw reader.fault(`has the undefined status byte ${hex(status)}`);
    if (status < SYSEX_START) this.runningStatus = status;
    // Some editors save velocities and controller values above 127.
    const first = length > 0 ? Math.min(reader.byte(), 127) : 0;
    const second = length > 1 ? Math.min(reader.byte(), 127) : 0;
    const key = (status << 16) | (first << 8) | second;
    let message = known.get(key);
    if (!message) known.set(key, (message = normalised(decode([status, first, second]))));
    this.add(message);
  }

  /** A SysEx message may be split over several events, and an F7 event may escape any bytes at all (SMF 1.0). */
  private readPacket(status: number): void {
    const { reader } = this;
    this.sysex ??= new StreamParser(
      (bytes) => this.add(normalised(decode(bytes))),
      ({ kind, text }) => {
        if (kind === "too-long") throw new Error(`${reader.what} cannot be sent. ${text}`);
      },
    );
    if (status === SYSEX_START) this.sysex.feed([status]);
    this.sysex.feed(reader.take(reader.quantity()));
    // Nothing is sent between the packets of one message (SMF 1.0), so this one has only lost its closing byte.
    if (this.sysex.isInSysex && !packetFollows(reader.ahead())) this.sysex.feed([SYSEX_END]);
  }

  /** A meta-event may be longer than expected, and the rest of it is then ignored (SMF 1.0). */
  private readMeta(): void {
    const { reader } = this;
    const type = reader.byte();
    const data = reader.take(reader.quantity());
    if (type === END_OF_TRACK) this.isOver = true;
    else if (type === TRACK_NAME) this.name ||= nameIn(data);
    else if (type === INSTRUMENT_NAME) this.instrumentName ||= nameIn(data);
    else if (type === MIDI_PORT) [this.port, this.hasPortNumber] = [data[0] ?? 0, true];
    else if (type === DEVICE_NAME && !this.hasPortNumber) this.port = this.score.portOf(nameIn(data));
    else if (type === SET_TEMPO) {
      const microsPerBeat = data.subarray(0, 3).reduce((value, byte) => value * 256 + byte, 0);
      if (data.length < 3 || microsPerBeat === 0) throw reader.fault("has a tempo that cannot be played");
      this.score.tempo(this.tick, microsPerBeat);
    } else if (type === TIME_SIGNATURE) {
      // It only numbers the bars, so one that makes no sense is passed over.
      // So are its 32nd notes to the beat, where many real songs have rubbish.
      const [count = 0, power = Infinity] = data;
      if (count > 0 && power <= 6) this.score.meter(this.tick, (count * 4) / 2 ** power);
    }
  }
}

/** Whether the next event that is not a meta-event is an F7 one. */
function packetFollows(reader: ByteReader): boolean {
  while (reader.remaining > 0) {
    reader.quantity();
    const status = reader.byte();
    if (status !== META) return status === SYSEX_END;
    if (reader.byte() === END_OF_TRACK) break;
    reader.take(reader.quantity());
  }
  return false;
}
