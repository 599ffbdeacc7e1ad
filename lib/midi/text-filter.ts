/**
 * A sketch's `Serial.println` shares the line with its MIDI, and under running status each two letters are a note.
 * Nothing is held back to see how it goes on, so only a line that arrives in one piece can be dropped whole.
 */
import { dataLength } from "./message";
import type { StreamParser } from "./stream-parser";

const [TAB, LF, CR] = [0x09, 0x0a, 0x0d];
const FIRST_REAL_TIME = 0xf8;
const LONGEST_LINE = 500;
/** The pieces of one line come closer together than this, even through an adapter that holds bytes for 16 ms. */
const PIECES_APART_MS = 50;
/** Read as notes, a word needs one above C7, next to a high velocity. */
const WORD = /[A-Za-z][a-z]{2}/;

const isText = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || byte === TAB || byte === LF || byte === CR;
const isNoteStatus = (status: number): boolean => status < 0xa0;
const isPressureStatus = (status: number): boolean => status >> 4 === 0xd;

export interface TextLine {
  text: string;
  /** Its start had already been passed on as MIDI when its end showed what it was. */
  wasPlayed: boolean;
}

/** Whether a line is far likelier as text than as running status. `isAlone`: it came whole, with nothing but text behind it. */
function isPlainlyText(line: string, status: number, isAlone: boolean): boolean {
  const hasCr = line.endsWith("\r\n");
  const body = line.slice(0, hasCr ? -2 : -1);
  // Falling pressure runs through the alphabet, and may well end on 10.
  if (isPressureStatus(status)) return hasCr && WORD.test(body);
  // Controller 10 is pan.
  if (!isNoteStatus(status))
    return hasCr ? WORD.test(body) || (isAlone && body.length >= 2) : isAlone && WORD.test(body);
  // As a note, CR LF needs number 13 or 10, far below any keyboard. So does an LF that comes where a number would.
  if (hasCr) return isAlone || body.length > 0;
  return WORD.test(body) || (isAlone && body.length >= 2 && body.length % 2 === 0);
}

/** Stands before a parser, and takes lines of text out of its bytes. It delays nothing. Real-time path. */
export class TextFilter {
  /** The latest bytes that had no status byte of their own, as long as they could be a line's start. */
  private begun = "";
  private lastMs = -Infinity;

  constructor(
    private readonly parser: StreamParser,
    private readonly usesRunningStatus: () => boolean,
    private readonly onLine: (line: TextLine) => void,
  ) {}

  feed(bytes: readonly number[], atMs: number): void {
    if (atMs - this.lastMs > PIECES_APART_MS && this.status !== undefined) this.begun = "";
    this.lastMs = atMs;
    let lookedTo = -1;
    let droppedTo = -1;
    bytes.forEach((byte, at) => {
      const { status, parser } = this;
      if (byte >= FIRST_REAL_TIME) parser.push(byte);
      else if (at <= droppedTo) return;
      else if (byte >= 0x80 || (parser.isInMessage && this.begun === "")) {
        this.begun = "";
        parser.push(byte);
      } else if (status === undefined) this.gather(byte);
      else {
        if (at > lookedTo) {
          lookedTo = endOfText(bytes, at);
          // Some sketches end a line with LF CR, and that CR would put running status out of step.
          if (bytes[lookedTo] === LF && this.dropsLine(bytes, at, lookedTo, status))
            droppedTo = lookedTo + Number(bytes[lookedTo + 1] === CR && bytes[lookedTo - 1] !== CR);
        }
        if (at <= droppedTo) return;
        const goesOn = isText(byte) && byte !== LF && this.begun.length < LONGEST_LINE;
        this.begun = goesOn ? this.begun + String.fromCharCode(byte) : "";
        parser.push(byte);
      }
    });
  }

  private get status(): number | undefined {
    return this.usesRunningStatus() ? this.parser.runningStatus : undefined;
  }

  /** These bytes cannot be MIDI, so there is no hurry. */
  private gather(byte: number): void {
    this.begun = isText(byte) ? this.begun + String.fromCharCode(byte) : "";
    if (byte === LF || this.begun.length >= LONGEST_LINE) this.tell(this.begun, false);
  }

  private dropsLine(bytes: readonly number[], from: number, to: number, status: number): boolean {
    const piece = Buffer.from(bytes.slice(from, to + 1).filter(isText)).toString("latin1");
    const isLast = onlyLinesFollow(bytes, to);
    // What came just before a line that begins between two messages may have been real notes.
    const continues = this.parser.isInMessage || piece.trim() === "" || /[a-z].$/.test(this.begun);
    const played = continues ? this.begun : "";
    if (!isPlainlyText(played + piece, status, isLast && played === "")) return false;
    this.parser.dropPartial();
    if (status >> 4 === 9) {
      for (let at = 0; at + 1 < played.length; at += 2) this.parser.feed([played.charCodeAt(at), 0]);
    }
    this.tell(played + piece, played.length >= (dataLength(status) ?? 0));
    return true;
  }

  private tell(line: string, wasPlayed: boolean): void {
    this.begun = "";
    const text = line.trim().slice(0, LONGEST_LINE);
    if (text !== "") this.onLine({ text, wasPlayed });
  }
}

/** Whether a line feed ends the data, or the next line is plainly text too: it has a word, or ends with CR LF. */
function onlyLinesFollow(bytes: readonly number[], lineFeed: number): boolean {
  const from = lineFeed + 1 + Number(bytes[lineFeed + 1] === CR);
  if ((bytes[from] ?? 0x80) >= 0x80) return true;
  const to = endOfText(bytes, from);
  if (bytes[to] !== LF) return false;
  const next = Buffer.from(bytes.slice(from, to)).toString("latin1");
  return WORD.test(next) || /[ -~]\r$/.test(next);
}

/** The index of the first line feed from here, or else of the first byte that no line could hold. */
function endOfText(bytes: readonly number[], from: number): number {
  for (let at = from; ; at++) {
    const byte = bytes[at];
    if (byte === undefined || byte === LF || (!isText(byte) && byte < FIRST_REAL_TIME)) return at;
  }
}
