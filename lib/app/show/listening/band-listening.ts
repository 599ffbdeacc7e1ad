import type { InstrumentAction } from "../../../ports/instrument-action";
import type { Trace } from "../../../ports/io/protocol";
import { isMissing, isSimulated } from "../devices";
import { OpeningHours } from "../hours";
import type { ListenedShow, Listening, ListeningCommand } from "../listening-hooks";
import { CHECK_BEFORE_MINUTES, type ListeningView, type MemberView, SOUND_CHECK } from "../listening-view";
import type { Member } from "../outputs";
import type { Fault } from "../view";
import { HINDRANCES } from "./audibility";
import { isSimulatedRobot, placementsOf, whyInaudible } from "./audible";
import { AwaitedNotes } from "./awaited-notes";
import { BandHearing } from "./band-hearing";
import { type CheckResult, checkResult, unheard } from "./check-result";
import { TURN_MS } from "./check-score";
import { Microphone } from "./microphone";
import type { HeardNote, OpenListening, Report, Source, Start } from "./protocol";
import { asDispatched, canPlayRound } from "./routing-round";
import { SongMicrophone } from "./song-microphone";
import { SoundCheck } from "./sound-check";
import { type History, ListeningFile } from "./store";
import { microphoneFault, NO_MICROPHONE, nothingAudible, voiceNames } from "./words";

/** Shorter notices a silence sooner, and costs more. */
const PASSAGE_MS = 2000;
const RING_MS = 1000;
const MINUTE_MS = 60_000;
const SAVE_MINUTES = 10;

export interface ListeningSetup {
  /** Absent if none is chosen, and a sentence if its settings are wrong. */
  source?: Source | string;
  open: OpenListening;
  path: string;
}

/** The show's listening: to songs as they play, and to a sound check. */
export class BandListening implements Listening {
  private readonly source: Source | undefined;
  private readonly file: ListeningFile;
  private readonly hearing: BandHearing;
  private readonly awaited: AwaitedNotes;
  private readonly songs: SongMicrophone;
  private readonly earlyHours: OpeningHours;
  private check: SoundCheck | undefined;
  private result: CheckResult | undefined;
  private noted = { atMs: -Infinity, count: 0 };
  private told = "";

  constructor(
    private readonly show: ListenedShow,
    private readonly setup: ListeningSetup,
  ) {
    const { clock, today, band, mixer, changed } = show;
    this.source = typeof setup.source === "object" ? setup.source : undefined;
    this.file = new ListeningFile(setup.path);
    this.hearing = new BandHearing((id) => band.mixOf(id).trimMs);
    this.awaited = new AwaitedNotes(band, mixer.shifts);
    mixer.correctionOf = (id) => this.hearing.corrector.correctionOf(id);
    this.songs = new SongMicrophone({
      clock,
      open: (members, report) => this.open(members, PASSAGE_MS, report),
      began: () => this.hearing.beginAgain(),
      heard: (notes) => this.hear(notes),
      changed,
    });
    const soon = (): Date => new Date(today().getTime() + CHECK_BEFORE_MINUTES * MINUTE_MS);
    this.earlyHours = new OpeningHours(clock, soon, (open) => {
      if (open && !show.arbiter.isOpen && !this.checkRefusal()) this.beginCheck();
    });
  }

  get isChecking(): boolean {
    return this.check !== undefined;
  }

  get view(): ListeningView {
    const { result, source } = this;
    const { corrects, checksBeforeOpening } = this.file.stored;
    const [state, status] = this.state();
    return {
      isSimulated: source?.kind === "simulated",
      state,
      status,
      corrects,
      checksBeforeOpening,
      members: source ? this.show.band.members.map((member) => this.viewOf(member, source)) : [],
      check: result && { headline: result.headline, findings: result.findings, canApply: result.canApply },
    };
  }

  get faults(): Fault[] {
    const { hearing, file, setup } = this;
    const isDeaf = hearing.hindrance === "no signal" || hearing.hindrance === "nothing heard";
    const trouble =
      typeof setup.source === "string"
        ? setup.source
        : (this.songs.failure ?? (isDeaf && hearing.hindrance ? HINDRANCES[hearing.hindrance] : undefined));
    return [
      ...(trouble ? [microphoneFault(trouble)] : []),
      ...this.playing().flatMap((member) => hearing.faultsOf(member.setup(), this.avoidable(member).length > 0)),
      ...(file.fault ? [file.fault] : []),
    ];
  }

  obey(command: ListeningCommand): void {
    const { band } = this.show;
    const { stored } = this.file;
    if (command.do === "check") {
      const refusal = this.checkRefusal();
      if (refusal) throw new Error(refusal);
      this.beginCheck();
    } else if (command.do === "trim") this.setTrims();
    else if (command.do === "listen") {
      stored.corrects = command.corrects ?? stored.corrects;
      stored.checksBeforeOpening = command.checksBeforeOpening ?? stored.checksBeforeOpening;
      if (!stored.corrects) this.hearing.corrector.undo();
    } else if (command.do === "avoid") this.avoid(band.find(command.instrument), command.on);
    else {
      const member = band.find(command.instrument);
      if (!isSimulatedRobot(member)) throw new Error(`${member.name} is not a simulated robot.`);
      member.wear(command.ms);
    }
    this.file.save();
  }

  follow(trace: Trace): void {
    const note = this.source && this.awaited.read(trace);
    if (note) (this.check ?? this.songs).microphone?.expect(note);
  }

  acted(port: string, action: InstrumentAction): void {
    (this.check ?? this.songs).microphone?.acted(port, action);
  }

  review(): void {
    const { saved, arbiter, setlistPlayer, mixer } = this.show;
    const { hours, compensate } = saved.options;
    const audible = this.audible();
    this.earlyHours.keep({ ...hours, enabled: hours.enabled && this.file.stored.checksBeforeOpening });
    // A measurement may need the sound card.
    if (arbiter.measuring || audible.length === 0) this.songs.close();
    else if (setlistPlayer.isRunning && compensate) this.songs.keepOpen(placementsOf(audible));
    else this.songs.closeAfter(mixer.lagMs + RING_MS);
    if (!this.songs.microphone) this.file.save();
  }

  cancelCheck(): void {
    if (this.check) this.endCheck(unheard("The sound check was stopped."));
  }

  deployed(): void {
    for (const member of this.show.band.members) {
      const [setup, { avoided }] = [member.setup(), this.historyOf(member)];
      if (canPlayRound(setup, avoided)) member.avoid(asDispatched(setup, avoided));
    }
  }

  close(): void {
    this.check?.close();
    this.songs.close();
    this.earlyHours.close();
    this.file.save();
  }

  private open(members: Start["members"], passageMs: number, report: (report: Report) => void): Microphone {
    if (!this.source) throw new Error(NO_MICROPHONE);
    return new Microphone(this.setup.open, this.show.clock, { source: this.source, members, passageMs }, report);
  }

  private audible(): Member[] {
    const { source } = this;
    return source ? this.show.band.members.filter((member) => !whyInaudible(member, source)) : [];
  }

  /** One that is muted is not missed, and one that is unplugged has a fault of its own. */
  private playing(): Member[] {
    return this.audible().filter((member) => !this.show.band.mixOf(member.id).muted && !isMissing(member));
  }

  private historyOf(member: Member): History {
    return this.file.historyOf(member.id, isSimulated(member.devices()));
  }

  private hear(notes: HeardNote[]): void {
    const { clock, monitor, changed, plotted } = this.show;
    for (const point of this.hearing.hear(notes, clock.nowMs(), this.file.stored.corrects)) monitor.plot(point);
    if (!this.hearing.hindrance && clock.nowMs() >= this.noted.atMs + MINUTE_MS) this.noteHistory();
    const [before, now] = [this.told, JSON.stringify([this.view, this.faults])];
    this.told = now;
    if (now === before) plotted();
    else changed();
  }

  private noteHistory(): void {
    const { clock, today, band } = this.show;
    const { readings } = this.hearing.corrector;
    if (readings.size === 0) return;
    for (const member of this.playing()) {
      const reading = readings.get(member.id);
      if (reading) this.file.note(this.historyOf(member), today(), reading.lateMs - band.mixOf(member.id).trimMs);
    }
    this.noted = { atMs: clock.nowMs(), count: this.noted.count + 1 };
    if (this.noted.count % SAVE_MINUTES === 0) this.file.save();
  }

  private checkRefusal(): string | undefined {
    const [{ arbiter }, [state, status]] = [this.show, this.state()];
    if (state === "off") return status;
    if (arbiter.isPanicked) return "Nothing plays after a panic. Press Stop first.";
    const isEmpty = this.playing().length === 0;
    return arbiter.loanRefusal() ?? (isEmpty ? "Every instrument is muted or not connected." : undefined);
  }

  private beginCheck(): void {
    const { clock, mixer, band, arbiter } = this.show;
    const members = this.playing();
    this.songs.close();
    this.result = undefined;
    arbiter.lend(SOUND_CHECK);
    const trimmed = members.map((member) => ({
      setup: member.setup(),
      trimMs: band.mixOf(member.id).trimMs,
      correctionMs: mixer.correctionOf(member.id),
    }));
    this.check = new SoundCheck({
      clock,
      mixer,
      members,
      open: (report) => this.open(placementsOf(members), members.length * TURN_MS + mixer.lagMs, report),
      ended: (outcome) =>
        this.endCheck(
          typeof outcome === "string" ? unheard(outcome) : checkResult(trimmed, outcome, this.file.stored.lastCheck),
        ),
    });
  }

  private endCheck(result: CheckResult): void {
    const { band, mixer, arbiter, today, changed } = this.show;
    const { file, hearing } = this;
    this.check?.close();
    [this.check, this.result] = [undefined, result];
    if (result.checked.length > 0) this.songs.failure = undefined;
    for (const checked of result.checked) hearing.assume(checked);
    for (const { id, untrimmedMs } of result.trims) {
      const member = band.member(id);
      if (member) file.note(this.historyOf(member), today(), untrimmedMs);
    }
    file.keepCheck(result.checked);
    file.save();
    if (arbiter.measuring?.title === SOUND_CHECK) {
      mixer.cut();
      arbiter.takeBack();
    }
    changed();
  }

  private setTrims(): void {
    const { result } = this;
    if (!result?.canApply) throw new Error("There are no trims to set. Run a sound check first.");
    for (const { id, trimMs } of result.trims) this.show.band.setMix(id, { trimMs });
    this.hearing.trimsWereSet(result.trims.map(({ id }) => id));
    this.result = { ...result, headline: "The trims are set. Before that:", canApply: false };
  }

  private avoidable(member: Member): number[] {
    const { voices } = this.hearing.silencesOf(member.id);
    return canPlayRound(member.setup(), voices) ? voices : [];
  }

  private avoid(member: Member, on: boolean): void {
    const [history, voices] = [this.historyOf(member), this.avoidable(member)];
    if (this.check) throw new Error("Wait for the sound check to end.");
    if (on && voices.length === 0) throw new Error(`${member.name} has no silent key or string to play round.`);
    history.avoided = on ? [...new Set([...history.avoided, ...voices])].sort((a, b) => a - b) : [];
    member.avoid(asDispatched(member.setup(), history.avoided));
    this.hearing.silencesOf(member.id).excuse(history.avoided);
    this.show.rearrange();
  }

  private state(): [ListeningView["state"], string] {
    const { source, songs, hearing } = this;
    const { saved, setlistPlayer } = this.show;
    if (!source) return ["off", typeof this.setup.source === "string" ? this.setup.source : NO_MICROPHONE];
    if (this.audible().length === 0) return ["off", nothingAudible(source)];
    if (this.check) return ["checking", "Each instrument is playing alone. Keep the room quiet."];
    if (!saved.options.compensate) return ["idle", "It does not listen while compensation is off."];
    if (!setlistPlayer.isRunning) return ["idle", "It listens while a song plays."];
    const why =
      songs.failure ??
      (songs.isBehind ? "The computer is too busy to listen." : hearing.hindrance && HINDRANCES[hearing.hindrance]);
    if (why) return ["holding", `${why} The timing stays as it is.`];
    return ["listening", `It times each note that it hears${this.file.stored.corrects ? ", and corrects drift" : ""}.`];
  }

  private viewOf(member: Member, source: Source): MemberView {
    const [{ id }, setup, { days, avoided }] = [member, member.setup(), this.historyOf(member)];
    return {
      id,
      status: whyInaudible(member, source) ?? (this.show.band.mixOf(id).muted ? "Muted" : this.hearing.statusOf(id)),
      correctionMs: Math.round(this.hearing.corrector.correctionOf(id) * 10) / 10,
      days: days.map(({ day, lateMs }) => ({ day, lateMs: Math.round(lateMs) })),
      avoidable: voiceNames(setup, this.avoidable(member)),
      avoided: voiceNames(setup, avoided),
      wornMs: source.kind === "simulated" && isSimulatedRobot(member) ? member.wornMs() : undefined,
    };
  }
}
