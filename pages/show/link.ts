/** The page's line to the show. It holds what the server last said, and decides nothing. */
import { inject, type InjectionKey, ref, shallowRef } from "vue";
import { CHART_SPAN_MS, type Cue, type Point, type StateView, type Update } from "../../lib/app/show/view";
import type { Incoming, Socket } from "../shared/socket";
import { Speaker } from "./speaker";

/** Everything is shown and sounded this late, so that news of a note arrives first and the gaps between notes are true. */
const BUFFER_MS = 120;
const FRAME_MS = 30;
const AFTERGLOW_MS = 1500;
const ASK_AGAIN_MS = 2000;
const KEPT_ASKERS = 50;
const CLOCK_SAMPLES = 200;

export class Link {
  readonly state = shallowRef<StateView>();
  readonly counts = shallowRef<Update["counts"]>();
  readonly points = shallowRef<Point[]>([]);
  /** False until the server has told this browser everything, and again while it cannot be reached. */
  readonly online = ref(false);
  readonly notice = ref("");
  /** The moment being shown, on the server's clock. It only runs while something moves. */
  readonly nowMs = ref(0);
  readonly speaker = new Speaker();
  readonly cueListeners = new Set<(cues: Cue[], carriages?: Record<string, number[]>) => void>();
  carriages: Record<string, number[]> = {};
  /** Whether this screen has been let past the visitors' keyboard. A reload brings the keyboard back. */
  readonly isAttendant = ref(false);
  /** One for each recent request. Every browser sees a refusal, so a name that lasted could be borrowed. */
  private askers: string[] = [];
  private offsetsMs: number[] = [];
  private offsetMs = 0;
  private busyUntilMs = -Infinity;
  private frame: number | undefined;
  private retry: number | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly widget: string,
    private readonly send: (msg: object) => void,
  ) {
    // The `msg` prop would skip one of two messages that come together.
    socket.onAny(this.receive);
    socket.on("connect", this.greet);
    socket.on("disconnect", this.lose);
    this.greet();
  }

  /** Nothing is kept for later: a Play that arrived after a reconnection would start the robots unasked. */
  ask(topic: string, payload?: object): void {
    if (!this.socket.connected) return;
    // Lifting a key must not wipe the reason why pressing it was refused.
    if (topic !== "key") this.notice.value = "";
    if (["play", "test", "key"].includes(topic)) this.speaker.offer();
    const asker = Math.random().toString(36).slice(2);
    this.askers = [...this.askers.slice(-KEPT_ASKERS), asker];
    this.send({ topic, payload: payload ?? "", asker });
  }

  close(): void {
    this.socket.offAny(this.receive);
    this.socket.off("connect", this.greet);
    this.socket.off("disconnect", this.lose);
    window.clearTimeout(this.retry);
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.speaker.switchOff();
  }

  private readonly greet = (): void => {
    window.clearTimeout(this.retry);
    this.ask("hello");
    this.retry = window.setTimeout(this.greet, ASK_AGAIN_MS);
  };

  private readonly lose = (): void => {
    this.online.value = false;
    // The server may come back with another clock.
    this.offsetsMs = [];
    this.busyUntilMs = -Infinity;
    this.speaker.silence();
  };

  private readonly receive = (event: string, msg?: Incoming): void => {
    if (event !== `msg-input:${this.widget}`) return;
    if (msg?.topic === "show/update") this.update(msg.payload as Update);
    if (msg?.topic !== "show/refusal") return;
    const { asker, text } = msg.payload as { asker: string; text: string };
    if (this.askers.includes(asker)) this.notice.value = text;
    this.askers = this.askers.filter((other) => other !== asker);
  };

  private update({ nowMs, state, cues, points, carriages, counts }: Update): void {
    // The quickest message shows best how the two clocks differ.
    this.offsetsMs = [...this.offsetsMs.slice(-CLOCK_SAMPLES), performance.now() - nowMs];
    this.offsetMs = Math.min(...this.offsetsMs);
    this.counts.value = counts;
    if (state) this.state.value = state;
    if (state?.options.visitors === false) this.isAttendant.value = false;
    // A show that has just been deployed has not yet been greeted.
    if (state?.songs.some(({ review, rehearsing }) => !review && !rehearsing) && this.online.value) this.ask("hello");
    const catchingUp = this.online.value ? undefined : carriages;
    if (carriages) {
      window.clearTimeout(this.retry);
      this.online.value = true;
      this.carriages = carriages;
      this.points.value = points;
    } else if (points.length > 0) {
      this.points.value = [...this.points.value.filter(({ atMs }) => atMs > nowMs - CHART_SPAN_MS), ...points];
    }
    for (const listener of this.cueListeners) listener(cues, catchingUp);
    for (const cue of cues) {
      const card = this.state.value?.cards[cue.instrument];
      if (card) this.speaker.play(cue, cue.atMs - this.shownMs(), card);
    }
    for (const { atMs } of [...cues, ...points]) this.busyUntilMs = Math.max(this.busyUntilMs, atMs + AFTERGLOW_MS);
    this.frame ??= requestAnimationFrame(this.tick);
  }

  private shownMs(): number {
    return performance.now() - this.offsetMs - BUFFER_MS;
  }

  private readonly tick = (): void => {
    const nowMs = this.shownMs();
    const phase = this.state.value?.phase;
    const isMoving = this.online.value && (phase === "playing" || phase === "resting" || nowMs < this.busyUntilMs);
    if (!isMoving || Math.abs(nowMs - this.nowMs.value) >= FRAME_MS) this.nowMs.value = nowMs;
    this.frame = isMoving ? requestAnimationFrame(this.tick) : undefined;
  };
}

export const LINK: InjectionKey<Link> = Symbol("link");

export const useLink = (): Link => inject(LINK) as Link;
