import { findParts } from "../../midi/parts";
import { DEMO, type Songbook } from "../../play/player/song-library";
import { parse } from "../../base/schema";
import type { Clock } from "../../base/time/clock";
import type { Command } from "./commands";
import type { Conductor } from "./setlist-player";
import type { Desk } from "./mixer";
import type { Devices } from "./devices";
import { songFaultId } from "./faults";
import type { House } from "./control-arbiter";
import type { Monitor } from "./monitor";
import type { Rig } from "./outputs";
import { OPTIONS, type Saved } from "./saved";
import type { Setlist } from "./setlist";
import type { Instrument } from "./view";

interface Controls {
  clock: Clock;
  rig: Rig;
  saved: Pick<Saved, "mix" | "options">;
  songbook: Songbook;
  setlist: Setlist;
  monitor: Monitor;
  desk: Desk;
  conductor: Conductor;
  house: House;
  devices: Devices;
  dismiss(fault: string): void;
}

type Asking<Word> = Extract<Command, { do: Word }>;

/** Carries out commands on the parts of the show. */
export class Operator {
  private shelved: readonly string[] = [];

  constructor(private readonly controls: Controls) {
    this.listShelf();
  }

  /** The songs that could be added, as the folder was when it was last looked at. */
  get shelf(): string[] {
    return this.shelved.filter((file) => !this.controls.setlist.has(file));
  }

  /** Throws if it cannot be done, and then nothing has changed. */
  carryOut(command: Exclude<Command, { do: "key" }>): void {
    const { house, setlist, conductor, monitor } = this.controls;
    switch (command.do) {
      case "hello":
        this.listShelf();
        break;
      case "play":
        if (!setlist.current) throw new Error("The setlist is empty. Add a song first.");
        if (conductor.phase === "stopped") monitor.restart();
        house.play();
        break;
      case "pause":
      case "stop":
      case "leave":
        house[command.do]();
        break;
      case "next":
        setlist.advance();
        house.cue();
        break;
      case "choose":
        setlist.choose(command.file);
        house.cue();
        break;
      case "add":
        this.listShelf();
        if (!this.shelved.includes(command.file)) throw new Error(`There is no song "${command.file}". Upload it.`);
        setlist.add(command.file);
        break;
      case "remove": {
        const wasCurrent = setlist.current?.file === command.file;
        setlist.remove(command.file);
        this.controls.dismiss(songFaultId(command.file));
        if (wasCurrent) house.cue();
        break;
      }
      case "move":
        setlist.move(command.file, command.place);
        break;
      case "assign":
        this.assign(command);
        break;
      case "set":
        this.set(command.changes);
        break;
      case "mix":
        this.mix(command);
        break;
      case "test":
        this.test(command.instrument);
        break;
      case "heard":
        this.plot(command);
        break;
      case "dismiss":
        this.controls.dismiss(command.id);
    }
  }

  private assign({ file, channel, player }: Asking<"assign">): void {
    const { setlist, songbook, conductor } = this.controls;
    const entry = setlist.find(file);
    setlist.assign(file, findParts(songbook.open(file), entry.bassChannel, entry.drumChannel), channel, player);
    if (entry === setlist.current) conductor.retake();
  }

  private mix({ instrument, muted, trimMs }: Asking<"mix">): void {
    const mix = this.controls.saved.mix[instrument];
    if (muted && !mix.muted) this.controls.desk.cut([instrument]);
    mix.muted = muted ?? mix.muted;
    mix.trimMs = trimMs ?? mix.trimMs;
  }

  private plot({ instrument, errorsMs }: Asking<"heard">): void {
    const { monitor, clock } = this.controls;
    for (const errorMs of errorsMs) monitor.plot({ instrument, evidence: "microphones", atMs: clock.nowMs(), errorMs });
  }

  private set(changes: Record<string, unknown>): void {
    const { saved, conductor, house, rig } = this.controls;
    const before = saved.options;
    const unknown = Object.keys(changes).find((name) => !Object.hasOwn(before, name));
    if (unknown) throw new Error(`The show has no option "${unknown}". It has ${Object.keys(before).join(", ")}.`);
    const options = parse(OPTIONS, { ...before, ...changes });
    const { enabled, opens, closes, days } = options.hours;
    if (enabled && opens === closes) throw new Error("The show would close as it opens. Choose two different times.");
    if (enabled && days.length === 0) throw new Error("The show would never open. Choose at least one day.");
    saved.options = options;
    if (options.tempoPercent !== before.tempoPercent) conductor.followTempo();
    if (options.compensate !== before.compensate) conductor.retake();
    if (before.visitors && !options.visitors) house.leave();
    if ("hours" in changes) house.followHours();
    rig.reserveKeyboard(options.visitors);
  }

  private test(instrument: Instrument): void {
    const { devices, house, conductor, desk, clock } = this.controls;
    const { name, state, muted } = devices.cards[instrument];
    if (house.isPanicked) throw new Error("Nothing plays after a panic. Press Stop first.");
    if (conductor.phase === "playing") throw new Error("Pause the song before you play a test note.");
    if (muted || state === "missing") throw new Error(`${name} is ${muted ? "muted" : "not connected"}.`);
    // The end of a paused song may still be on its way.
    desk.cut([instrument]);
    desk.test(instrument, clock.nowMs());
  }

  private listShelf(): void {
    this.shelved = [DEMO, ...this.controls.songbook.list()];
  }
}
