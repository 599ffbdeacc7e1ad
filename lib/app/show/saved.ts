/** What the show keeps over a restart, and the file that holds it. */
import * as v from "valibot";
import { copyFileSync, existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { firstFree } from "../../base/file-names";
import { cannotWrite, makeFolder, readSmallFile, writeWhole } from "../../base/files";
import { isPartId } from "../../midi/parts/roles";
import type { PartId } from "../../midi/song";
import type { Choices } from "../../play/band/choices";
import { MOST_MEMBERS } from "../../play/band/member";
import { channelChoice } from "../../play/player/commands";
import { DEMO } from "../../play/player/song-library";
import { choice, field, flag, inRange, list, number, optional, parse, record, text, version } from "../../base/schema";
import { decodeText } from "../../base/text";
import { isRecord, messageOf } from "../../base/words";
import { type Fault, MOST_TRIM_MS, type Options, SONG_KEY_RANGE, SONG_TEMPO_RANGE, TEMPO_RANGE } from "./view";

const FORMAT = { format: "tutti-show", version: 2 };
const LIMIT_BYTES = 2 ** 20;
export const MOST_SONGS = 100;

export interface Entry extends Choices {
  file: string;
}

export interface Mix {
  readonly muted: boolean;
  readonly trimMs: number;
}

export interface Saved {
  songs: Entry[];
  current: string | null;
  /** What it was doing. `closed` is a show that closing time stopped. */
  doing: "playing" | "idle" | "closed" | "panic";
  /** The opening during which someone stopped it. It stays stopped until the next, power cut or not. */
  stoppedOn?: string;
  options: Options;
  /** By member's id. */
  mix: Record<string, Mix>;
}

export const CHANNEL_OR_PART = field<number | PartId>(
  "A channel",
  "a whole number from 1 to 16, or a part's id",
  (value) => (isPartId(value) ? value : inRange(value, { min: 1, max: 16, whole: true })),
);
export const TRIM_MS = number("The trim, in ms,", { min: -MOST_TRIM_MS, max: MOST_TRIM_MS });
export const SONG_KEY = number("The key, in semitones,", { ...SONG_KEY_RANGE, whole: true });
export const SONG_TEMPO = number("The song's tempo, in percent,", SONG_TEMPO_RANGE);
export const MEMBERS = list("The instruments", text("An instrument"), { min: 0, max: MOST_MEMBERS });
export const SONG_FILE = field("A song", "the name of a file in the songs folder", (value) =>
  typeof value === "string" && value !== "" && basename(value) === value ? value : undefined,
);

const timeOfDay = (label: string): typeof SONG_FILE =>
  field(label, 'a time such as "09:30"', (value) =>
    typeof value === "string" && /^([01]\d|2[0-3]):[0-5]\d$/.test(value) ? value : undefined,
  );

export const OPTIONS = record("The options", {
  tempoPercent: number("The tempo, in percent,", TEMPO_RANGE),
  loop: flag("Loop"),
  restSeconds: number("The rest, in seconds,", { min: 0, max: 3600 }),
  compensate: flag("Compensation"),
  visitors: flag("Visitor mode"),
  visitorSeconds: number("The wait after a visitor's last note, in seconds,", { min: 3, max: 600 }),
  visitorInstrument: optional(text("The visitors' instrument")),
  resume: flag("Resuming after a power cut"),
  hours: record("The opening hours", {
    enabled: flag("Opening hours"),
    opens: timeOfDay("The opening time"),
    closes: timeOfDay("The closing time"),
    days: list("The days", number("A day", { min: 0, max: 6, whole: true }), { min: 0, max: 7 }),
  }),
});

const CAST = record("A part's players", {
  part: field("A part", "a part's id", (value) => (isPartId(value) ? value : undefined)),
  players: MEMBERS,
  doublers: MEMBERS,
});

const ENTRY = record("A song", {
  file: SONG_FILE,
  bassChannel: channelChoice("The bass channel"),
  drumChannel: channelChoice("The drum channel"),
  silent: list("The silent channels", CHANNEL_OR_PART, { min: 0, max: 1000 }),
  parts: optional(list("The parts", CAST, { min: 0, max: 100_000 })),
  transpose: optional(SONG_KEY),
  tempoPercent: optional(SONG_TEMPO),
});

const SAVED = record("The file", {
  version: version(FORMAT.version),
  songs: list("The setlist", ENTRY, { min: 0, max: MOST_SONGS }),
  current: field("The current song", "a name", (value) => (typeof value === "string" ? value : null)),
  doing: choice("What the show was doing", ["playing", "idle", "closed", "panic"]),
  stoppedOn: optional(text("The day on which it was stopped")),
  options: OPTIONS,
  mix: v.record(
    v.string(),
    record("An instrument's mix", { muted: flag("Mute"), trimMs: TRIM_MS }),
    "The mix must be an object.",
  ),
});

export const entryFor = (file: string): Entry => ({ file, bassChannel: "auto", drumChannel: "auto", silent: [] });

function firstShow(): Saved {
  return {
    songs: [entryFor(DEMO)],
    current: DEMO,
    doing: "idle",
    options: {
      tempoPercent: 100,
      loop: true,
      restSeconds: 5,
      compensate: true,
      visitors: false,
      visitorSeconds: 15,
      resume: false,
      hours: { enabled: false, opens: "09:00", closes: "17:00", days: [0, 1, 2, 3, 4, 5, 6] },
    },
    mix: {},
  };
}

export class ShowFile {
  readonly saved: Saved = firstShow();
  /** Why the file could not be read or written, until that is put right. */
  fault: Fault | undefined;
  /** A file that is not ours to replace is left alone. */
  private writable = true;
  private written: string;

  constructor(private readonly path: string) {
    if (existsSync(path)) this.read();
    this.written = this.text();
  }

  /** Writes it if it has changed. Says false if that failed, and is worth trying again. */
  save(): boolean {
    if (!this.writable) return true;
    const text = this.text();
    try {
      if (text !== this.written) {
        makeFolder(dirname(this.path));
        writeWhole(this.path, [text]);
      }
      this.written = text;
      if (!this.fault?.dismissible) this.fault = undefined;
      return true;
    } catch (error) {
      const cure = "The show can go on, but a restart would lose them. Check that the computer's disk is not full.";
      const detail = cannotWrite(`Cannot save "${this.path}"`, error).message;
      this.fault = { id: "file", what: "Changes are not being saved.", cure, detail };
      return false;
    }
  }

  private text(): string {
    return `${JSON.stringify({ ...FORMAT, ...this.saved }, null, 2)}\n`;
  }

  private read(): void {
    let stored: unknown;
    try {
      stored = JSON.parse(decodeText(readSmallFile(this.path, LIMIT_BYTES)));
      const { songs, current, doing, stoppedOn, options, mix } = parse(SAVED, stored);
      const distinct = [...new Map(songs.map((entry) => [entry.file, entry])).values()];
      Object.assign(this.saved, { songs: distinct, current, doing, stoppedOn, options, mix });
    } catch (error) {
      const isNewer = isRecord(stored) && Number(stored.version) > FORMAT.version;
      const copy = isNewer ? undefined : this.keepCopy();
      this.writable = copy !== undefined;
      this.fault = {
        id: "file",
        what: "The saved setlist could not be read, so the show has started afresh.",
        cure: copy
          ? `Add the songs again, and check the trims. The old file is kept as "${basename(copy)}".`
          : "Changes will not be saved. Tell whoever set Tutti up.",
        detail: `${this.path}: ${messageOf(error)}`,
        dismissible: this.writable,
      };
    }
  }

  private keepCopy(): string | undefined {
    try {
      const copy = firstFree(dirname(this.path), basename(this.path), ".damaged");
      copyFileSync(this.path, copy);
      return copy;
    } catch {
      return undefined;
    }
  }
}
