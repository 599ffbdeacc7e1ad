import type { Trace } from "../../ports/io/protocol";
import { Songbook } from "../../play/player/song-library";
import type { Cancel, Clock } from "../../base/time/clock";
import type { DueQueue } from "../../base/time/due-queue";
import type { Command } from "./commands";
import { Conductor } from "./setlist-player";
import { Desk } from "./mixer";
import { type Device, Devices } from "./devices";
import { PANIC, songFault, songFaultId, STALL } from "./faults";
import { House } from "./control-arbiter";
import type { ReviewJob } from "./jobs";
import { Monitor } from "./monitor";
import { Operator } from "./command-handler";
import { Reviews } from "./reviews";
import type { Rig } from "./outputs";
import { ShowFile } from "./saved";
import { Setlist, titleOf } from "./setlist";
import type { Fault, Instrument, Review, StateView, Update } from "./view";

/** Changes are gathered this long, and then saved and told from a timer of their own, never from a note's. */
const GATHER_MS = 30;
const SAVE_AGAIN_MS = 10_000;

let zone: string | undefined;

const named = (file: string): { file: string; title: string } => ({ file, title: titleOf(file) });

export interface ShowParts {
  queue: DueQueue;
  /** The wall clock, for opening hours. */
  today: () => Date;
  rig: Rig;
  path: string;
  songsFolder: string;
  uploadPath: string;
  review: (job: ReviewJob) => Promise<Review>;
  publish: (update: Update) => void;
}

/** An exhibition. It holds all the state: browsers ask with commands, and are told with updates. */
export class Show {
  private readonly clock: Clock;
  private readonly file: ShowFile;
  private readonly setlist: Setlist;
  private readonly monitor: Monitor;
  private readonly desk: Desk;
  private readonly conductor: Conductor;
  private readonly house: House;
  private readonly reviews: Reviews;
  private readonly devices: Devices;
  private readonly operator: Operator;
  private readonly faults = new Map<string, Fault>();
  private owed = { state: false, history: false };
  private cancelGather: Cancel | undefined;
  private cancelSaveAgain: Cancel | undefined;
  private closed = false;

  constructor(private readonly parts: ShowParts) {
    const { queue, rig } = parts;
    const changed = (): void => this.changed();
    this.clock = queue.clock;
    this.file = new ShowFile(parts.path);
    const { saved } = this.file;
    const songbook = new Songbook(parts.songsFolder);
    this.setlist = new Setlist(saved);
    this.devices = new Devices(rig, saved);
    this.monitor = new Monitor(rig, saved);
    this.desk = new Desk(rig, saved, (instrument) => {
      this.monitor.lose(instrument);
      this.gather();
    });
    this.conductor = new Conductor(queue, saved, this.setlist, this.desk, (file) => songbook.open(file), {
      changed,
      opened: (file, error) => (error ? this.report(songFault(file, error)) : this.dismiss(songFaultId(file))),
      stalled: () => this.report(STALL),
    });
    this.house = new House(this.clock, parts.today, saved, this.conductor, this.desk, changed);
    this.reviews = new Reviews(parts.review, changed);
    const { clock, setlist, monitor, desk, conductor, house, devices } = this;
    const controls = { clock, rig, saved, songbook, setlist, monitor, desk, conductor, house, devices };
    this.operator = new Operator({ ...controls, dismiss: (id) => this.dismiss(id) });
    rig.reserveKeyboard(saved.options.visitors);
    changed();
  }

  /** Throws if it cannot be done, and then nothing has changed. */
  obey(command: Command): void {
    if (command.do === "key") {
      const refusal = command.velocity > 0 ? this.house.refusal() : undefined;
      if (refusal) throw new Error(refusal);
      this.key(command.note, command.velocity, this.clock.nowMs());
      return;
    }
    this.operator.carryOut(command);
    if (command.do === "hello") this.owed.history = true;
    if (command.do !== "heard") this.rehearse();
    this.changed();
  }

  key(note: number, velocity: number, atMs: number): void {
    this.house.key(note, velocity, atMs);
  }

  /** `shelve` puts a song in the songs folder, and gives its name there. */
  async upload(shelve: () => Promise<string>): Promise<string> {
    this.setlist.checkRoom();
    const file = await shelve();
    if (this.closed) throw new Error("The show was restarted. Upload the song again.");
    this.obey({ do: "add", file });
    // The browser is about to be told that the song is in, so it must already be safe.
    this.save();
    return file;
  }

  /** For a stop that comes from outside: a panic anywhere in Node-RED, or a deploy. */
  halt(panic: boolean): void {
    if (!this.closed) this.house.stop(panic || this.house.isPanicked ? "panic" : undefined);
  }

  connect(id: Instrument | "keyboard", device: Device): void {
    this.devices.set(id, device);
    const isDown = device.port.state === "down";
    if (id !== "keyboard" && isDown !== this.desk.missing.has(id)) {
      this.desk.missing[isDown ? "add" : "delete"](id);
      if (isDown && this.conductor.isRunning) this.desk.cut([id]);
    }
    this.changed();
  }

  follow(instrument: Instrument, traces: readonly Trace[]): void {
    for (const trace of traces) this.monitor.follow(instrument, trace);
    this.gather();
  }

  report(fault: Fault): void {
    this.faults.set(fault.id, fault);
    this.changed();
  }

  /** What it was doing stays in the file, so that it can resume. */
  close(): void {
    if (this.closed) return;
    this.save();
    this.closed = true;
    this.cancelGather?.();
    this.cancelSaveAgain?.();
    this.house.close();
    this.reviews.close();
    this.parts.rig.reserveKeyboard(false);
  }

  private dismiss(id: string): void {
    if (id === "file" && this.file.fault?.dismissible) this.file.fault = undefined;
    this.faults.delete(id);
  }

  private rehearse(): void {
    const { rig, songsFolder: folder } = this.parts;
    const setting = { ...rig.robots(), folder, tempoPercent: this.file.saved.options.tempoPercent };
    this.reviews.want(this.setlist.entries, setting);
  }

  private changed(): void {
    this.owed.state = true;
    this.gather();
  }

  private gather(): void {
    if (!this.closed) this.cancelGather ??= this.clock.setTimer(this.clock.nowMs() + GATHER_MS, () => this.publish());
  }

  private save(): void {
    this.file.saved.doing = this.house.doing;
    this.cancelSaveAgain?.();
    if (this.file.save()) return;
    this.cancelSaveAgain = this.clock.setTimer(this.clock.nowMs() + SAVE_AGAIN_MS, () => this.changed());
  }

  private publish(): void {
    const { monitor, owed } = this;
    this.cancelGather = undefined;
    this.owed = { state: false, history: false };
    if (owed.state) this.save();
    this.parts.publish({
      ...monitor.take(),
      ...(owed.state && { state: this.state() }),
      ...(owed.history && { points: monitor.chart, frets: monitor.frets }),
      counts: monitor.counts,
      nowMs: this.clock.nowMs(),
    });
  }

  private state(): StateView {
    const { conductor, house, setlist, file } = this;
    const { rig, uploadPath } = this.parts;
    const { options } = file.saved;
    const { strings, frets } = rig.profile();
    return {
      phase: conductor.phase,
      current: setlist.current?.file ?? null,
      position: conductor.position,
      restEndsMs: conductor.restEndsMs,
      panicked: house.isPanicked,
      visiting: house.hasVisitor,
      resumes: house.resumes,
      open: house.isOpen,
      zone: (zone ??= Intl.DateTimeFormat().resolvedOptions().timeZone),
      options,
      songs: setlist.entries.map((entry) => ({ ...named(entry.file), ...this.reviews.of(entry.file) })),
      shelf: this.operator.shelf.map(named),
      cards: this.devices.cards,
      totalMs: rig.totalMs(),
      strings: { openNotes: strings.map(({ openNote }) => openNote), frets },
      faults: [
        ...(house.isPanicked ? [PANIC] : []),
        ...this.devices.faults,
        ...(file.fault ? [file.fault] : []),
        ...this.faults.values(),
      ],
      uploadPath,
    };
  }
}
