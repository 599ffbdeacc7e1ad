import type { TextLink, LineHandler } from "./text-link";
import { type BoardError, boardErrors } from "./errors";
import { parseGreeting, parseReply, type Reply, STOP } from "./protocol";

const ANSWER_MS = 3000;

export interface JobPlan<Counts> {
  command: string;
  /** The longest that a healthy run says nothing. A listening board may be quiet for ever. */
  quietMs: number;
  counts: (reply: Reply) => Counts | undefined;
  onProgress?: (triggers: number) => void;
}

/** One command, from "started" through its ticks to "done". */
export class Job<Counts> implements LineHandler {
  readonly started: Promise<void>;
  readonly done: Promise<Counts>;
  private state: "asked" | "running" | "over" = "asked";
  private stopping = false;
  private triggers = 0;
  private onStarted!: () => void;
  private resolve!: (counts: Counts) => void;
  private reject!: (error: BoardError) => void;

  constructor(
    private readonly textLink: TextLink,
    private readonly plan: JobPlan<Counts>,
  ) {
    this.done = new Promise((resolve, reject) => ([this.resolve, this.reject] = [resolve, reject]));
    this.started = new Promise((resolve, reject) => {
      this.onStarted = resolve;
      this.done.catch(reject);
    });
    // A caller waits for one of the two, and the other's rejection must not end the process.
    this.started.catch(() => undefined);
    textLink.hear(this);
    this.watch();
    textLink.say(STOP + plan.command);
  }

  get over(): boolean {
    return this.state === "over";
  }

  stop(): Promise<Counts> {
    if (!this.over && !this.stopping) {
      this.stopping = true;
      this.watch();
      this.textLink.say(STOP);
    }
    return this.done;
  }

  line(line: string): void {
    const { name } = this.textLink;
    const reply = parseReply(line);
    if (this.state === "running") {
      const counts = reply.word === "done" ? this.plan.counts(reply) : undefined;
      if (counts) this.finish(() => this.resolve(counts));
      else this.textLink.fail(parseGreeting(line) ? boardErrors.restarted(name) : boardErrors.garbled(name, line));
    } else if (reply.word === "refused") this.failed(boardErrors.refused(name, reply.fields.get("reason")));
    // Anything else before the start is left over from the handshake.
    else if (reply.word === "started") {
      this.state = "running";
      this.watch();
      this.onStarted();
    }
  }

  ticks(count: number): void {
    if (this.state !== "running") return;
    this.triggers += count;
    if (!this.stopping) this.watch();
    try {
      this.plan.onProgress?.(this.triggers);
    } catch {
      // This runs inside the port's own callback, where a fault in showing progress would end the process or the run.
    }
  }

  failed(error: BoardError): void {
    this.finish(() => this.reject(error));
  }

  private finish(settle: () => void): void {
    this.state = "over";
    this.textLink.hear(undefined);
    settle();
  }

  private watch(): void {
    const { textLink } = this;
    const waitMs = ANSWER_MS + (this.state === "running" && !this.stopping ? this.plan.quietMs : 0);
    if (waitMs === Infinity) textLink.watchdog.clear();
    else textLink.watchdog.wait(waitMs, () => textLink.fail(boardErrors.fellSilent(textLink.name)));
  }
}
