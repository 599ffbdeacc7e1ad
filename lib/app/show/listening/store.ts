/** What the listening keeps: its switches, the last sound check, and each instrument's days. It holds no sound. */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { cannotWrite, makeFolder, readSmallFile, writeWhole } from "../../../base/files";
import { choice, flag, list, number, optional, parse, record, text, version } from "../../../base/schema";
import { decodeText } from "../../../base/text";
import { messageOf } from "../../../base/words";
import type { Fault } from "../view";
import type { Checked } from "./check-result";
import type { Day } from "../listening-view";

const FORMAT = { format: "tutti-listening", version: 1 } as const;
export const [MOST_DAYS, MOST_INSTRUMENTS] = [180, 32];
const LIMIT_BYTES = 2 ** 20;

export interface History {
  id: string;
  isSimulated: boolean;
  /** Each is the mean of `count` readings. */
  days: (Day & { count: number })[];
  /** The keys or strings that its planner plays round. */
  avoided: number[];
}

export interface Stored {
  corrects: boolean;
  checksBeforeOpening: boolean;
  lastCheck: Checked[];
  instruments: History[];
}

const id = text("An instrument's id");
const ms = number("A lateness, in ms,", { min: -60_000, max: 60_000 });
const voices = list("The keys", number("A key", { min: 0, max: 127, whole: true }), { min: 0, max: 128 });
const DAY = record("A day", { day: text("The date"), lateMs: ms, count: number("A count", { min: 1, max: 1e9 }) });
const EACH = { min: 0, max: MOST_INSTRUMENTS };
const STORED = record("The listening's file", {
  format: choice("Its format", [FORMAT.format]),
  version: version(FORMAT.version),
  corrects: flag("Correction"),
  checksBeforeOpening: flag("The check before opening"),
  lastCheck: list(
    "The last check",
    record("A result", { id, ownMs: optional(ms), isSilent: optional(flag("Silent")), silent: voices }),
    EACH,
  ),
  instruments: list(
    "The instruments",
    record("An instrument", {
      id,
      isSimulated: flag("Simulated"),
      days: list("The days", DAY, { min: 0, max: MOST_DAYS }),
      avoided: voices,
    }),
    EACH,
  ),
});

const dayOf = (date: Date): string =>
  [date.getFullYear(), date.getMonth() + 1, date.getDate()].map((part) => String(part).padStart(2, "0")).join("-");

export class ListeningFile {
  readonly stored: Stored = { corrects: true, checksBeforeOpening: false, lastCheck: [], instruments: [] };
  fault: Fault | undefined;
  /** A file that could not be read is left alone. */
  private isWritable = true;
  private written: string;

  constructor(private readonly path: string) {
    if (existsSync(path)) this.read();
    this.written = this.text();
  }

  /** A simulated robot and the real one that takes its place each have their own. */
  historyOf(member: string, isSimulated: boolean): History {
    const { stored } = this;
    const fresh = { id: member, isSimulated, days: [], avoided: [] };
    const own = stored.instruments.find((one) => one.id === member && one.isSimulated === isSimulated);
    if (!own) stored.instruments = [...stored.instruments, fresh].slice(-MOST_INSTRUMENTS);
    return own ?? fresh;
  }

  note(history: History, date: Date, lateMs: number): void {
    const day = dayOf(date);
    const today = history.days.find((one) => one.day === day);
    if (today) today.lateMs += (lateMs - today.lateMs) / ++today.count;
    else history.days = [...history.days, { day, lateMs, count: 1 }].slice(-MOST_DAYS);
  }

  /** An instrument that was left out keeps its result from before. */
  keepCheck(checked: readonly Checked[]): void {
    const others = this.stored.lastCheck.filter((one) => checked.every((other) => other.id !== one.id));
    this.stored.lastCheck = [...others, ...checked].slice(-MOST_INSTRUMENTS);
  }

  save(): void {
    const now = this.text();
    if (!this.isWritable || now === this.written) return;
    try {
      makeFolder(dirname(this.path));
      writeWhole(this.path, [now]);
      [this.written, this.fault] = [now, undefined];
    } catch (error) {
      this.fail(
        "Check that the computer's disk is not full.",
        cannotWrite(`Cannot save "${this.path}"`, error).message,
      );
    }
  }

  private text(): string {
    const rounded = (_key: string, value: unknown): unknown =>
      typeof value === "number" ? Math.round(value * 100) / 100 : value;
    const instruments = this.stored.instruments.filter(({ days, avoided }) => days.length + avoided.length > 0);
    return `${JSON.stringify({ ...FORMAT, ...this.stored, instruments }, rounded)}\n`;
  }

  private read(): void {
    try {
      const read: unknown = JSON.parse(decodeText(readSmallFile(this.path, LIMIT_BYTES)));
      const { corrects, checksBeforeOpening, lastCheck, instruments } = parse(STORED, read);
      Object.assign(this.stored, { corrects, checksBeforeOpening, lastCheck, instruments });
    } catch (error) {
      this.isWritable = false;
      this.fail("Its file could not be read. Tell whoever set Tutti up.", `${this.path}: ${messageOf(error)}`);
    }
  }

  private fail(cure: string, detail: string): void {
    this.fault = { id: "history", what: "The instruments' history is not being kept.", cure, detail };
  }
}
