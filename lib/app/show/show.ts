import type { Performer } from "../../ports/claims/port-claims";
import type { Trace } from "../../ports/io/protocol";
import { SongLibrary } from "../../play/player/song-library";
import type { Cancel, Clock } from "../../base/time/clock";
import type { DueQueue } from "../../base/time/due-queue";
import type { Command } from "./commands";
import { type Preparations, SetlistPlayer } from "./setlist-player";
import { Mixer } from "./mixer";
import { Band } from "./band";
import { Devices, isMissing } from "./devices";
import { bandFault, NO_BAND, PANIC, songFault, songFaultId, STALL } from "./faults";
import { ControlArbiter } from "./control-arbiter";
import type { ReviewJob } from "./jobs";
import type { ListenedShow, Listening } from "./listening-hooks";
import { Monitor } from "./monitor";
import { CommandHandler } from "./command-handler";
import { Reviews } from "./reviews";
import type { Device, ShowOutputs } from "./outputs";
import { ShowFile } from "./saved";
import { isCastByHand, Setlist, titleOf } from "./setlist";
import type { Fault, Review, StateView, Update } from "./view";

/** Changes are gathered this long, and then saved and told from a timer of their own, never from a note's. */
const GATHER_MS = 30;
const SAVE_AGAIN_MS = 10_000;

let zone: string | undefined;

const named = (file: string): { file: string; title: string } => ({ file, title: titleOf(file) });

export interface ShowParts {
  queue: DueQueue;
  /** The wall clock, for opening hours. */
  today: () => Date;
  /** Whether a deploy, and not a start of Node-RED, brings the show back. */
  isRedeploy?: boolean;
  outputs: ShowOutputs;
  awaitPorts?: Preparations["awaitPorts"];
  path: string;
  songsFolder: string;
  uploadPath: string;
  review: (job: ReviewJob) => Promise<Review>;
  listen: (show: ListenedShow) => Listening;
  publish: (update: Update) => void;
}

/** An exhibition. It holds all the state: browsers ask with commands, and are told with updates. */
export class Show {
  readonly band: Band;
  readonly monitor: Monitor;
  readonly mixer: Mixer;
  readonly listening: Listening;
  private readonly clock: Clock;
  private readonly file: ShowFile;
  private readonly setlist: Setlist;
  private readonly setlistPlayer: SetlistPlayer;
  private readonly arbiter: ControlArbiter;
  private readonly reviews: Reviews;
  private readonly devices: Devices;
  private readonly commandHandler: CommandHandler;
  private readonly faults = new Map<string, Fault>();
  private unsent = { state: false, history: false };
  private cancelGather: Cancel | undefined;
  private cancelSaveAgain: Cancel | undefined;
  private closed = false;
  /** The band as the playing song was arranged for it. */
  private arrangedFor: string | undefined;

  constructor(private readonly parts: ShowParts) {
    const { queue, outputs } = parts;
    const changed = (): void => this.changed();
    this.clock = queue.clock;
    this.file = new ShowFile(parts.path);
    const { saved } = this.file;
    const songLibrary = new SongLibrary(parts.songsFolder);
    this.setlist = new Setlist(saved);
    this.band = new Band(outputs, saved);
    this.devices = new Devices(this.band, saved);
    this.monitor = new Monitor(this.band, (id, originMs) => this.mixer.shifts.at(id, originMs));
    this.mixer = new Mixer(this.band, saved, (instrument) => {
      this.monitor.lose(instrument);
      this.gather();
    });
    this.setlistPlayer = new SetlistPlayer(
      queue,
      saved,
      this.setlist,
      this.band,
      this.mixer,
      { opening: (file) => songLibrary.opening(file), awaitPorts: parts.awaitPorts },
      {
        changed,
        opened: (file, error) => (error ? this.report(songFault(file, error)) : this.dismiss(songFaultId(file))),
        stalled: () => this.report(STALL),
      },
    );
    this.arbiter = new ControlArbiter(
      this.clock,
      parts.today,
      saved,
      this.setlistPlayer,
      this.mixer,
      changed,
      parts.isRedeploy ?? false,
    );
    this.reviews = new Reviews(parts.review, changed);
    const { clock, setlist, monitor, mixer, setlistPlayer, arbiter, band } = this;
    const controls = { clock, outputs, saved, songLibrary, setlist, monitor, mixer, setlistPlayer, arbiter, band };
    const hooks = { changed, plotted: () => this.gather(), rearrange: () => this.rearrange() };
    const listening = (this.listening = parts.listen({ ...controls, ...hooks, today: parts.today }));
    this.commandHandler = new CommandHandler({ ...controls, listening, dismiss: (id) => this.dismiss(id) });
    outputs.reserveKeyboard(saved.options.visitors);
    changed();
  }

  /** Throws if it cannot be done, and then nothing has changed. */
  obey(command: Command): void {
    if (command.do === "key") {
      const refusal = command.velocity > 0 ? this.arbiter.refusal() : undefined;
      if (refusal) throw new Error(refusal);
      this.key(command.note, command.velocity, this.clock.nowMs());
      return;
    }
    this.commandHandler.carryOut(command);
    if (command.do === "stop" || command.do === "pause") {
      this.arbiter.keepQuiet();
      this.listening.cancelCheck();
    }
    if (command.do === "hello") this.unsent.history = true;
    if (command.do !== "heard") this.rehearse();
    this.changed();
  }

  key(note: number, velocity: number, atMs: number): void {
    const member = this.band.forVisitors;
    if (member) this.arbiter.key(member, note, velocity, atMs);
  }

  /** `store` puts a song in the songs folder, and gives its name there. */
  async upload(store: () => Promise<string>): Promise<string> {
    this.setlist.checkRoom();
    const file = await store();
    if (this.closed) throw new Error("The show was restarted. Upload the song again.");
    this.obey({ do: "add", file });
    // The browser is about to be told that the song is in, so it must already be safe.
    this.save();
    return file;
  }

  /** For a stop that comes from outside: a panic anywhere in Node-RED, or a deploy. */
  halt(panic: boolean): void {
    if (this.closed) return;
    this.arbiter.stop(panic || this.arbiter.isPanicked ? "panic" : undefined);
    this.listening.cancelCheck();
  }

  /** For a measurement that needs its ports. */
  get performer(): Omit<Performer, "use"> {
    const { arbiter, setlistPlayer, listening } = this;
    return {
      isPlaying: () => setlistPlayer.isRunning || arbiter.hasVisitor || listening.isChecking,
      lend(measurement) {
        arbiter.lend(measurement);
        listening.cancelCheck();
        listening.review();
      },
      takeBack: () => arbiter.takeBack(),
    };
  }

  /** A deploy may have changed who is in the band. A song goes on from where it is, given out afresh. */
  bandChanged(): void {
    this.listening.deployed();
    this.rearrange();
  }

  portsChanged(): void {
    const { mixer } = this;
    for (const member of this.band.members) {
      const isDown = isMissing(member);
      if (isDown === mixer.missing.has(member.id)) continue;
      mixer.missing[isDown ? "add" : "delete"](member.id);
      if (isDown && this.setlistPlayer.isRunning) mixer.cut([member.id]);
    }
    this.changed();
  }

  connectKeyboard(device: Device): void {
    this.devices.keyboard = device;
    this.changed();
  }

  follow(traces: readonly Trace[]): void {
    for (const trace of traces) {
      this.monitor.follow(trace);
      this.listening.follow(trace);
    }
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
    this.arbiter.close();
    this.listening.close();
    this.reviews.close();
    this.parts.outputs.reserveKeyboard(false);
  }

  dismiss(id: string): void {
    if (id === "file" && this.file.fault?.dismissible) this.file.fault = undefined;
    if (this.faults.delete(id)) this.changed();
  }

  private rearrange(): void {
    const before = this.arrangedFor;
    this.arrangedFor = JSON.stringify(this.band.setups);
    this.portsChanged();
    if (before === undefined || before === this.arrangedFor) return;
    this.listening.cancelCheck();
    this.arbiter.leave();
    this.setlistPlayer.retake();
    this.rehearse();
  }

  private rehearse(): void {
    const setting = {
      members: this.band.setups,
      folder: this.parts.songsFolder,
      showTempoPercent: this.file.saved.options.tempoPercent,
    };
    this.reviews.want(this.setlist.entries, setting);
  }

  private changed(): void {
    this.unsent.state = true;
    this.gather();
  }

  private gather(): void {
    if (!this.closed) this.cancelGather ??= this.clock.setTimer(this.clock.nowMs() + GATHER_MS, () => this.publish());
  }

  private save(): void {
    this.file.saved.doing = this.arbiter.doing;
    this.cancelSaveAgain?.();
    if (this.file.save()) return;
    this.cancelSaveAgain = this.clock.setTimer(this.clock.nowMs() + SAVE_AGAIN_MS, () => this.changed());
  }

  private publish(): void {
    const { monitor, unsent } = this;
    this.cancelGather = undefined;
    this.unsent = { state: false, history: false };
    if (unsent.state) {
      this.save();
      this.listening.review();
    }
    const carriages = unsent.history ? monitor.frets : undefined;
    this.parts.publish({
      ...monitor.take(),
      ...(unsent.state && { state: this.state() }),
      ...(carriages && {
        points: monitor.chart,
        carriages,
        frets: Object.values(carriages).find(({ length }) => length > 0) ?? [],
      }),
      counts: monitor.counts,
      nowMs: this.clock.nowMs(),
    });
  }

  private state(): StateView {
    const { setlistPlayer, arbiter, setlist, file } = this;
    const { outputs, uploadPath } = this.parts;
    const { options } = file.saved;
    const [{ cards }, problem] = [this.devices, outputs.problem()];
    return {
      phase: setlistPlayer.phase,
      current: setlist.current?.file ?? null,
      position: setlistPlayer.position,
      restEndsMs: setlistPlayer.restEndsMs,
      panicked: arbiter.isPanicked,
      visiting: arbiter.hasVisitor,
      resumes: arbiter.resumes,
      measuring: arbiter.measuring,
      open: arbiter.isOpen,
      zone: (zone ??= Intl.DateTimeFormat().resolvedOptions().timeZone),
      options,
      songs: setlist.entries.map((entry) => ({
        ...named(entry.file),
        transpose: entry.transpose ?? 0,
        tempoPercent: entry.tempoPercent ?? 100,
        isCastByHand: isCastByHand(entry),
        ...this.reviews.of(entry.file),
      })),
      shelf: this.commandHandler.spareSongs.map(named),
      cards,
      forVisitors: this.band.forVisitors?.id ?? null,
      totalMs: this.band.totalMs,
      strings: Object.values(cards).find(({ strings }) => strings)?.strings ?? { openNotes: [], frets: 0 },
      listening: this.listening.view,
      faults: [
        ...(arbiter.isPanicked ? [PANIC] : []),
        ...(problem ? [bandFault(problem)] : this.arrangedFor === "[]" ? [NO_BAND] : []),
        ...this.devices.faults,
        ...this.listening.faults,
        ...(file.fault ? [file.fault] : []),
        ...this.faults.values(),
      ],
      uploadPath,
    };
  }
}
