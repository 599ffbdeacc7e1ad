import { parse } from "../../base/schema";
import type { Clock } from "../../base/time/clock";
import { TextLink } from "./text-link";
import { type BoardError, boardErrors } from "./errors";
import { type Firmware, handshake } from "./handshake";
import { Job, type JobPlan } from "./job";
import type { OpenLink } from "./link";
import * as protocol from "./protocol";
import { bytesSettings, readSettings, sendSettings } from "./settings";

export interface Listening {
  /** Settles when the board is stopped, and rejects as soon as it is lost. */
  done: Promise<protocol.ReadCounts>;
  stop(): Promise<protocol.ReadCounts>;
}

/** Drives one board. Each command carries all its settings and picks the role, so nothing lingers between runs. */
export class Board {
  private job: Pick<Job<unknown>, "over" | "stop"> | undefined;

  private constructor(
    private readonly textLink: TextLink,
    readonly firmware: Firmware,
  ) {}

  /** `name` starts the sentences of its errors. */
  static async open(openLink: OpenLink, clock: Clock, name = "The board"): Promise<Board> {
    const textLink = new TextLink(name, clock);
    return new Board(textLink, await handshake(textLink, openLink));
  }

  /** Set once the board is lost or closed. Its port is then free, and it must be opened again. */
  get failure(): BoardError | undefined {
    return this.textLink.failure;
  }

  /** Sends a run of notes. `settings` is checked against `sendSettings`. */
  async run(settings: unknown, onProgress?: (triggers: number, of: number) => void): Promise<protocol.SendCounts> {
    const run = parse(sendSettings, settings);
    return this.begin({
      command: protocol.sendCommand(run),
      quietMs: run.intervalMs + (run.program === undefined ? 0 : run.settleMs),
      counts: protocol.sendCounts,
      onProgress: (triggers) => onProgress?.(triggers, run.count),
    }).done;
  }

  /** Sends a few bytes once, inside one trigger. `settings` is checked against `bytesSettings`. */
  async sendBytes(settings: unknown): Promise<protocol.SendCounts> {
    const command = protocol.bytesCommand(parse(bytesSettings, settings));
    return this.begin({ command, quietMs: 0, counts: protocol.sendCounts }).done;
  }

  /** Resolves once the board is listening. `settings` is checked against `readSettings`. */
  async listen(settings: unknown, onProgress?: (triggers: number) => void): Promise<Listening> {
    const command = protocol.listenCommand(parse(readSettings, settings));
    const job = this.begin({ command, quietMs: Infinity, counts: protocol.readCounts, onProgress });
    await job.started;
    return { done: job.done, stop: () => job.stop() };
  }

  /** Ends whatever the board is doing. The counts, or the error, go to whoever started it. */
  async stop(): Promise<void> {
    await this.job?.stop().catch(() => undefined);
  }

  /** Stops first, because a board that is only disconnected plays on. */
  async close(): Promise<void> {
    await this.stop();
    await this.textLink.close();
  }

  private begin<Counts>(plan: JobPlan<Counts>): Job<Counts> {
    if (this.failure) throw this.failure;
    if (this.job && !this.job.over) throw boardErrors.busy(this.textLink.name);
    const job = new Job(this.textLink, plan);
    this.job = job;
    return job;
  }
}
