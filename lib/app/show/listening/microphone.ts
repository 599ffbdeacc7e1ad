import type { Cancel, Clock } from "../../../base/time/clock";
import type { InstrumentAction } from "../../../ports/instrument-action";
import type { AwaitedNote, Batch, ListeningLink, OpenListening, Report, Start } from "./protocol";

const BATCH_MS = 200;

/** An open microphone, as the show sees it: notes go in by batches, and what was heard of them comes back. */
export class Microphone {
  isFinishing = false;
  private isClosed = false;
  private readonly link: ListeningLink;
  private batch: Omit<Batch, "nowMs"> = { notes: [], actions: [] };
  private cancelBatch: Cancel;

  constructor(
    open: OpenListening,
    private readonly clock: Clock,
    private readonly start: Omit<Start, "nowMs">,
    report: (report: Report) => void,
  ) {
    this.link = open((told) => {
      if (!this.isClosed) report(told);
    });
    this.link.request({ type: "start", ...start, nowMs: clock.nowMs() });
    this.cancelBatch = this.sendSoon();
  }

  expect(note: AwaitedNote): void {
    this.batch.notes.push(note);
  }

  acted(port: string, action: InstrumentAction): void {
    if (this.start.source.kind === "simulated") this.batch.actions.push([port, action]);
  }

  /** Asks for every answer that is still owed. */
  finish(): void {
    this.isFinishing = true;
    this.cancelBatch();
    this.send();
    this.link.request({ type: "finish" });
  }

  close(): void {
    this.isClosed = true;
    this.cancelBatch();
    this.link.close();
  }

  private sendSoon(): Cancel {
    return this.clock.setTimer(this.clock.nowMs() + BATCH_MS, () => {
      this.cancelBatch = this.sendSoon();
      this.send();
    });
  }

  private send(): void {
    const { batch } = this;
    this.batch = { notes: [], actions: [] };
    this.link.request({ type: "batch", ...batch, nowMs: this.clock.nowMs() });
  }
}
