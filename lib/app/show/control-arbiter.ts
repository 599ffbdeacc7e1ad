import type { Cancel, Clock } from "../../base/time/clock";
import type { SetlistPlayer } from "./setlist-player";
import type { Mixer } from "./mixer";
import type { Member } from "./outputs";
import { openingDay, OpeningHours } from "./hours";
import { SOUND_CHECK } from "./listening-view";
import type { Saved } from "./saved";
import { VisitorTurn } from "./visitor-turn";

/** Time for the robots to start up and their ports to open, and for anyone beside them to press Stop. */
export const RESUME_AFTER_MS = 15_000;

/** Decides who has the robots: the setlist, a visitor, a measurement, or nobody, after a panic or closing time. */
export class ControlArbiter {
  private readonly openingHours: OpeningHours;
  private turn: { keys: VisitorTurn; resumes: boolean } | undefined;
  /** Why an idle show is idle. */
  private held: "panic" | "closed" | undefined;
  /** The measurement that has the robots, and whether the show plays when it is over. */
  private loan: { to: string; resumes: boolean } | undefined;
  private cancelStart: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly today: () => Date,
    private readonly saved: Pick<Saved, "options" | "doing" | "stoppedOn">,
    private readonly setlistPlayer: SetlistPlayer,
    private readonly mixer: Mixer,
    private readonly changed: () => void,
    isRedeploy: boolean,
  ) {
    this.openingHours = new OpeningHours(clock, today, (open) => this.applyOpening(open));
    this.openingHours.keep(saved.options.hours);
    const { doing, options } = saved;
    const wasOn = doing === "playing" || doing === "closed";
    // Whoever deploys may have a hand in a robot, so only a new start of Tutti goes by the hours.
    const isDue =
      !isRedeploy && options.hours.enabled && this.isOpen && saved.stoppedOn !== openingDay(options.hours, today());
    if (doing === "panic") this.held = "panic";
    else if (wasOn && !this.isOpen) this.held = "closed";
    else if (isDue || (wasOn && options.resume)) {
      this.cancelStart = clock.setTimer(clock.nowMs(), () => {
        if (this.loan) this.loan.resumes = true;
        else setlistPlayer.rest(RESUME_AFTER_MS);
      });
    }
  }

  get isOpen(): boolean {
    return this.openingHours.open;
  }

  get isPanicked(): boolean {
    return this.held === "panic";
  }

  get hasVisitor(): boolean {
    return this.turn !== undefined;
  }

  get resumes(): boolean {
    return this.turn?.resumes ?? false;
  }

  get measuring(): { title: string; resumes: boolean } | undefined {
    return this.loan && { title: this.loan.to, resumes: this.loan.resumes };
  }

  get doing(): Saved["doing"] {
    return this.setlistPlayer.isRunning || this.resumes || this.loan?.resumes ? "playing" : (this.held ?? "idle");
  }

  /** Someone has asked for quiet, which a power cut must not undo before the next opening. */
  keepQuiet(): void {
    const { hours } = this.saved.options;
    if (hours.enabled && this.isOpen) this.saved.stoppedOn = openingDay(hours, this.today());
  }

  lend(to: string): void {
    this.loan = { to, resumes: this.doing === "playing" };
    this.endTurn();
    this.setlistPlayer.interrupt();
    this.changed();
  }

  takeBack(): void {
    const resumes = this.loan?.resumes;
    this.loan = undefined;
    if (resumes) this.play();
    this.changed();
  }

  /** Why nothing may play now, if the robots are lent. */
  loanRefusal(): string | undefined {
    if (this.loan?.to === SOUND_CHECK) return "The sound check is playing. Wait for it, or press Stop.";
    return this.loan && `"${this.loan.to}" is measuring the instruments. Wait for it, or cancel it on the Lab page.`;
  }

  play(): void {
    this.saved.stoppedOn = undefined;
    this.takeOver();
    if (this.loan) this.loan.resumes = true;
    else this.setlistPlayer.play();
  }

  pause(): void {
    if (this.turn) this.turn.resumes = false;
    if (this.loan) this.loan.resumes = false;
    this.setlistPlayer.pause();
  }

  stop(why?: "panic" | "closed"): void {
    this.takeOver(why);
    if (this.loan) this.loan.resumes = false;
    this.setlistPlayer.stop();
  }

  /** Starts afresh on the setlist's current song. */
  cue(): void {
    this.setlistPlayer.cue();
  }

  /** Why a visitor may not play now, if so. */
  refusal(): string | undefined {
    if (this.isPanicked) return "Nothing plays after a panic. Press Stop or Play first.";
    if (this.loan) return this.loanRefusal();
    if (!this.saved.options.visitors) return "Visitor mode is off. Switch it on first.";
    return this.isOpen ? undefined : "The show is closed, so the keyboard is off.";
  }

  key(member: Member, note: number, velocity: number, atMs: number): void {
    if (!this.turn && velocity > 0 && !this.refusal()) {
      const patienceMs = (): number => this.saved.options.visitorSeconds * 1000;
      const keys = new VisitorTurn(this.clock, this.mixer, member, patienceMs, () => this.leave());
      this.turn = { keys, resumes: this.setlistPlayer.isRunning };
      this.setlistPlayer.interrupt();
      this.changed();
    }
    this.turn?.keys.key(note, velocity, atMs);
  }

  leave(): void {
    const { resumes } = this;
    this.endTurn();
    if (resumes) this.setlistPlayer.play();
    this.changed();
  }

  /** New hours may stop the show, but never start it: someone may have a hand in a robot. */
  followHours(): void {
    const was = this.isOpen;
    this.openingHours.keep(this.saved.options.hours);
    if (was && !this.openingHours.open) this.applyOpening(false);
    else if (this.isOpen && this.held === "closed") this.held = undefined;
  }

  close(): void {
    this.openingHours.close();
    this.stop();
  }

  private applyOpening(open: boolean): void {
    if (!this.isPanicked) {
      if (open) this.play();
      else this.stop("closed");
    }
    this.changed();
  }

  private takeOver(held?: "panic" | "closed"): void {
    this.cancelStart?.();
    this.endTurn();
    this.held = held;
  }

  private endTurn(): void {
    if (!this.turn) return;
    this.turn.keys.end();
    this.turn = undefined;
  }
}
