import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { deviceSettings } from "./device-settings";
import type { LinkEvents, OpenLink } from "../../ports/boards/link";
import { READ_FIELDS } from "../../ports/boards/settings";
import { list, number, parse, record } from "../../base/schema";
import { messageOf } from "../../base/words";
import type { Pins } from "./bench";
import type { TimedByte } from "./devices";
import type { FromBench, Request, Role, ToBench } from "./messages";

const DAY_MS = 86_400_000;
const fedBytes = list(
  "The bytes to feed",
  record("A byte to feed", {
    byte: number("A byte", { min: 0, max: 255, whole: true }),
    atMs: number("A byte's time (ms)", { min: 0, max: DAY_MS }),
  }),
  { min: 0, max: 1_000_000 },
);

/** The handle on a `Bench` in a thread of its own. The thread, and the emulator in it, load at first use. */
export class SimulatedBench {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private readonly plugged = new Map<Role, { plug: number; events: LinkEvents }>();
  private lastId = 0;
  private ended: Error | undefined;

  has(role: Role): boolean {
    return this.plugged.has(role);
  }

  /** Opening the link powers the board up afresh, and closing it powers it down. */
  link(role: Role): OpenLink {
    return async (events) => {
      if (this.plugged.has(role)) throw new Error(`The simulated ${role} board is in use. Close it first.`);
      const plug = ++this.lastId;
      const isOpen = (): boolean => this.plugged.get(role)?.plug === plug;
      this.plugged.set(role, { plug, events });
      await this.ask({ kind: "plug-in", role, plug }).catch((error: unknown) => {
        this.plugged.delete(role);
        throw error;
      });
      // These fail only if the bench has ended, which the link hears of as `lost`.
      const tell = (request: Request): Promise<unknown> => this.ask(request).catch(() => undefined);
      return {
        write: (bytes) => void (isOpen() && tell({ kind: "write", role, bytes })),
        close: async () => {
          if (!isOpen()) return;
          this.plugged.delete(role);
          await tell({ kind: "unplug", role });
        },
      };
    };
  }

  /** Puts a fresh device between the boards, in place of the cable. `settings` is checked against `deviceSettings`. */
  async setDevice(settings: unknown): Promise<void> {
    await this.ask({ kind: "set-device", device: parse(deviceSettings, settings) });
  }

  /** Plays bytes into the read board. Resolves when all have arrived, with the time in the take that their 0 fell on. */
  async feed(bytes: readonly TimedByte[], baud?: number): Promise<number> {
    const checked = { bytes: parse(fedBytes, bytes), baud: parse(READ_FIELDS.baud, baud) };
    return (await this.ask({ kind: "feed", ...checked })) as number;
  }

  async beginTake(): Promise<void> {
    await this.ask({ kind: "begin-take" });
  }

  /** Waits for any run to finish and be delivered. `baud` is the rate at which `sent` is read from the line. */
  async endTake(baud?: number): Promise<Pins> {
    return (await this.ask({ kind: "end-take", baud: parse(READ_FIELDS.baud, baud) })) as Pins;
  }

  async close(): Promise<void> {
    this.end(new Error("The simulated bench has been closed."));
    await this.worker?.terminate();
  }

  private ask(request: Request): Promise<unknown> {
    if (this.ended) return Promise.reject(this.ended);
    const worker = (this.worker ??= this.start());
    const id = ++this.lastId;
    // The thread holds the process open only while someone waits for it.
    worker.ref();
    worker.postMessage({ id, request } satisfies ToBench);
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  private start(): Worker {
    return new Worker(join(__dirname, "worker.js"), { execArgv: [] })
      .on("message", (message: FromBench) => this.hear(message))
      .on("error", (error) => this.end(new Error(`The simulated bench failed: ${messageOf(error)}`)))
      .on("exit", () => this.end(new Error("The simulated bench has stopped.")));
  }

  private hear(message: FromBench): void {
    if (this.ended) return;
    if (message.kind === "usb") {
      for (const { plug, events } of this.plugged.values()) if (plug === message.plug) events.data(message.bytes);
      return;
    }
    const waiter = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if (this.waiting.size === 0) this.worker?.unref();
    if (message.kind === "answer") waiter?.resolve(message.value);
    else waiter?.reject(new Error(message.message));
  }

  private end(error: Error): void {
    if (this.ended) return;
    this.ended = error;
    const links = [...this.plugged.values()];
    this.plugged.clear();
    for (const waiter of this.waiting.values()) waiter.reject(error);
    this.waiting.clear();
    for (const { events } of links) events.lost(error);
  }
}
