import { DEMO, type SongLibrary } from "../../play/player/song-library";
import { parse } from "../../base/schema";
import type { Clock } from "../../base/time/clock";
import type { Command } from "./commands";
import type { SetlistPlayer } from "./setlist-player";
import type { Mixer } from "./mixer";
import type { Band } from "./band";
import { isMissing } from "./devices";
import { songFaultId } from "./faults";
import type { ControlArbiter } from "./control-arbiter";
import type { Listening } from "./listening-hooks";
import type { Monitor } from "./monitor";
import type { ShowOutputs } from "./outputs";
import { OPTIONS, type Saved } from "./saved";
import type { Setlist } from "./setlist";
import { NOBODY } from "./view";

interface Controls {
  clock: Clock;
  outputs: ShowOutputs;
  saved: Pick<Saved, "options">;
  songLibrary: SongLibrary;
  setlist: Setlist;
  monitor: Monitor;
  mixer: Mixer;
  setlistPlayer: SetlistPlayer;
  arbiter: ControlArbiter;
  band: Band;
  listening: Listening;
  dismiss(fault: string): void;
}

type Asking<Word> = Extract<Command, { do: Word }>;

/** Carries out commands on the parts of the show. */
export class CommandHandler {
  private storedFiles: readonly string[] = [];

  constructor(private readonly controls: Controls) {
    this.listSongs();
  }

  /** The songs that could be added, as the folder was when it was last looked at. */
  get spareSongs(): string[] {
    return this.storedFiles.filter((file) => !this.controls.setlist.has(file));
  }

  /** Throws if it cannot be done, and then nothing has changed. */
  carryOut(command: Exclude<Command, { do: "key" }>): void {
    const { arbiter, band, setlist, setlistPlayer, monitor } = this.controls;
    const refusal = command.do === "play" || command.do === "test" ? arbiter.loanRefusal() : undefined;
    if (refusal) throw new Error(refusal);
    switch (command.do) {
      case "hello":
        this.listSongs();
        break;
      case "play":
        if (!setlist.current) throw new Error("The setlist is empty. Add a song first.");
        if (band.members.length === 0) throw new Error("The band has no instruments. Add one in the editor.");
        if (setlistPlayer.phase === "stopped") monitor.restart();
        arbiter.play();
        break;
      case "pause":
      case "stop":
      case "leave":
        arbiter[command.do]();
        break;
      case "next":
        setlist.advance();
        arbiter.cue();
        break;
      case "choose":
        setlist.choose(command.file);
        arbiter.cue();
        break;
      case "add":
        this.listSongs();
        if (!this.storedFiles.includes(command.file)) throw new Error(`There is no song "${command.file}". Upload it.`);
        setlist.add(command.file);
        break;
      case "remove": {
        const wasCurrent = setlist.current?.file === command.file;
        setlist.remove(command.file);
        this.controls.dismiss(songFaultId(command.file));
        if (wasCurrent) arbiter.cue();
        break;
      }
      case "move":
        setlist.move(command.file, command.place);
        break;
      case "assign":
        this.assign(command);
        break;
      case "recast":
        setlist.recast(command.file);
        if (setlist.current?.file === command.file) setlistPlayer.retake();
        break;
      case "adjust":
        this.adjust(command);
        break;
      case "set":
        this.set(command.changes);
        break;
      case "mix":
        this.mix(command);
        break;
      case "test":
        this.test(command);
        break;
      case "heard":
        this.plot(command);
        break;
      case "check":
      case "trim":
      case "listen":
      case "avoid":
      case "wear":
        this.controls.listening.obey(command);
        break;
      case "dismiss":
        this.controls.dismiss(command.id);
    }
  }

  private assign({ file, channel, player, sharers = [], doublers = [] }: Asking<"assign">): void {
    const { band, setlist, songLibrary, setlistPlayer } = this.controls;
    const entry = setlist.find(file);
    const idsOf = (words: string[]): string[] => [...new Set(words.map((word) => band.find(word).id))];
    const players = player.toLowerCase() === NOBODY ? [] : idsOf([player, ...sharers]);
    const cast = { players, doublers: players.length > 0 ? idsOf(doublers).filter((id) => !players.includes(id)) : [] };
    setlist.assign(file, songLibrary.open(file), band.setups, channel, cast);
    if (entry === setlist.current) setlistPlayer.retake();
  }

  private adjust({ file, transpose, tempoPercent }: Asking<"adjust">): void {
    const { setlist, setlistPlayer } = this.controls;
    const entry = setlist.find(file);
    const isNewKey = transpose !== undefined && transpose !== (entry.transpose ?? 0);
    entry.transpose = transpose ?? entry.transpose;
    entry.tempoPercent = tempoPercent ?? entry.tempoPercent;
    if (entry !== setlist.current) return;
    if (isNewKey) setlistPlayer.retake();
    else setlistPlayer.followTempo();
  }

  private mix({ instrument, muted, trimMs }: Asking<"mix">): void {
    const { band, mixer } = this.controls;
    const { id } = band.find(instrument);
    if (muted && !band.mixOf(id).muted) mixer.cut([id]);
    band.setMix(id, { muted, trimMs });
  }

  private plot({ instrument: word, errorsMs }: Asking<"heard">): void {
    const { band, monitor, clock } = this.controls;
    const instrument = band.find(word).id;
    for (const errorMs of errorsMs) monitor.plot({ instrument, evidence: "microphones", atMs: clock.nowMs(), errorMs });
  }

  private set(changes: Record<string, unknown>): void {
    const { band, saved, setlistPlayer, arbiter, outputs } = this.controls;
    const before = { visitorInstrument: undefined, ...saved.options };
    const unknown = Object.keys(changes).find((name) => !Object.hasOwn(before, name));
    if (unknown) throw new Error(`The show has no option "${unknown}". It has ${Object.keys(before).join(", ")}.`);
    const options = parse(OPTIONS, { ...before, ...changes });
    const { enabled, opens, closes, days } = options.hours;
    if (enabled && opens === closes) throw new Error("The show would close as it opens. Choose two different times.");
    if (enabled && days.length === 0) throw new Error("The show would never open. Choose at least one day.");
    if (changes.visitorInstrument) options.visitorInstrument &&= band.find(options.visitorInstrument).id;
    saved.options = options;
    if (options.tempoPercent !== before.tempoPercent) setlistPlayer.followTempo();
    if (options.compensate !== before.compensate) setlistPlayer.retake();
    if (before.visitors && (!options.visitors || options.visitorInstrument !== before.visitorInstrument))
      arbiter.leave();
    if ("hours" in changes) arbiter.followHours();
    outputs.reserveKeyboard(options.visitors);
  }

  private test({ instrument, note }: Asking<"test">): void {
    const { band, arbiter, setlistPlayer, mixer, clock } = this.controls;
    const member = band.find(instrument);
    const { muted } = band.mixOf(member.id);
    if (arbiter.isPanicked) throw new Error("Nothing plays after a panic. Press Stop first.");
    if (setlistPlayer.phase === "playing") throw new Error("Pause the song before you play a test note.");
    if (muted || isMissing(member)) throw new Error(`${member.name} is ${muted ? "muted" : "not connected"}.`);
    // The end of a paused song may still be on its way.
    mixer.cut([member.id]);
    mixer.test(member, clock.nowMs(), note);
  }

  private listSongs(): void {
    this.storedFiles = [DEMO, ...this.controls.songLibrary.list()];
  }
}
