import type { Cancel, Clock } from "../../base/time/clock";
import type { Conductor } from "./setlist-player";
import type { Desk } from "./mixer";
import { Doors } from "./hours";
import type { Saved } from "./saved";
import { Visit } from "./visitor-turn";

/** Time for the robots to start up and their ports to open, and for anyone beside them to press Stop. */
export const RESUME_AFTER_MS = 15_000;

/** Decides who has the robots: the setlist, a visitor, or nobody, after a panic or closing time. */
export class House {
  private readonly doors: Doors;
  private visit: { keys: Visit; resumes: boolean } | undefined;
  /** Why an idle show is idle. */
  private held: "panic" | "closed" | undefined;
  private cancelStart: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    today: () => Date,
    private readonly saved: Pick<Saved, "options" | "doing">,
    private readonly conductor: Conductor,
    private readonly desk: Desk,
    private readonly changed: () => void,
  ) {
    this.doors = new Doors(clock, today, (open) => this.followDoors(open));
    this.doors.keep(saved.options.hours);
    const { doing, options } = saved;
    const wasOn = doing === "playing" || doing === "closed";
    if (doing === "panic") this.held = "panic";
    else if (wasOn && !this.isOpen) this.held = "closed";
    else if (wasOn && options.resume) {
      this.cancelStart = clock.setTimer(clock.nowMs(), () => conductor.rest(RESUME_AFTER_MS));
    }
  }

  get isOpen(): boolean {
    return this.doors.open;
  }

  get isPanicked(): boolean {
    return this.held === "panic";
  }

  get hasVisitor(): boolean {
    return this.visit !== undefined;
  }

  get resumes(): boolean {
    return this.visit?.resumes ?? false;
  }

  get doing(): Saved["doing"] {
    return this.conductor.isRunning || this.resumes ? "playing" : (this.held ?? "idle");
  }

  play(): void {
    this.takeOver();
    this.conductor.play();
  }

  pause(): void {
    if (this.visit) this.visit.resumes = false;
    this.conductor.pause();
  }

  stop(why?: "panic" | "closed"): void {
    this.takeOver(why);
    this.conductor.stop();
  }

  /** Starts afresh on the setlist's current song. */
  cue(): void {
    this.conductor.cue();
  }

  /** Why a visitor may not play now, if so. */
  refusal(): string | undefined {
    if (this.isPanicked) return "Nothing plays after a panic. Press Stop or Play first.";
    if (!this.saved.options.visitors) return "Visitor mode is off. Switch it on first.";
    return this.isOpen ? undefined : "The show is closed, so the keyboard is off.";
  }

  key(note: number, velocity: number, atMs: number): void {
    if (!this.visit && velocity > 0 && !this.refusal()) {
      const patienceMs = (): number => this.saved.options.visitorSeconds * 1000;
      const keys = new Visit(this.clock, this.desk, patienceMs, () => this.leave());
      this.visit = { keys, resumes: this.conductor.isRunning };
      this.conductor.interrupt();
      this.changed();
    }
    this.visit?.keys.key(note, velocity, atMs);
  }

  leave(): void {
    const { resumes } = this;
    this.endVisit();
    if (resumes) this.conductor.play();
    this.changed();
  }

  /** New hours may stop the show, but never start it: someone may have a hand in a robot. */
  followHours(): void {
    const was = this.isOpen;
    this.doors.keep(this.saved.options.hours);
    if (was && !this.doors.open) this.followDoors(false);
    else if (this.isOpen && this.held === "closed") this.held = undefined;
  }

  close(): void {
    this.doors.close();
    this.stop();
  }

  private followDoors(open: boolean): void {
    if (!this.isPanicked) {
      if (open) this.play();
      else this.stop("closed");
    }
    this.changed();
  }

  private takeOver(held?: "panic" | "closed"): void {
    this.cancelStart?.();
    this.endVisit();
    this.held = held;
  }

  private endVisit(): void {
    if (!this.visit) return;
    this.visit.keys.end();
    this.visit = undefined;
    this.desk.cut(["bass"]);
  }
}
