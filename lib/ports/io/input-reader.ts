import { ActiveSensing } from "../../midi/active-sensing";
import { encode } from "../../midi/message";
import { StreamParser } from "../../midi/stream-parser";
import { TextFilter } from "../../midi/text-filter";
import type { Clock } from "../../base/time/clock";
import type { PortSpec } from "../port-spec";
import type { PortEvent } from "./protocol";

/** Turns the bytes that a device sends, from its opening to its closing, into events. */
export class InputReader {
  private readonly parser: StreamParser;
  private readonly sensing: ActiveSensing;
  /** Other kinds of port are given whole messages, so text cannot be seen there. */
  private readonly textFilter: TextFilter | undefined;
  private arrivalMs = 0;

  /** `port` gives the latest settings, which a deploy may change while the device stays open. */
  constructor(clock: Clock, port: () => PortSpec, tell: (event: PortEvent) => void) {
    this.sensing = new ActiveSensing(clock, (endings) => {
      for (const ending of endings)
        tell({ event: "input", bytes: encode(ending), atMs: clock.nowMs(), isImplied: true });
      tell({ event: "silent" });
    });
    this.parser = new StreamParser(
      (bytes) => {
        tell({ event: "input", bytes, atMs: this.arrivalMs });
        this.sensing.follow(bytes);
      },
      ({ kind, text }) => {
        if (kind !== "stray") tell({ event: "fault", reason: `${text} Check the cable and the baud rate.` });
      },
    );
    if (port().kind !== "serial") return;
    const usesRunningStatus = (): boolean => port().runningStatus ?? true;
    this.textFilter = new TextFilter(this.parser, usesRunningStatus, (line) => tell({ event: "text", ...line }));
  }

  /** Real-time path. */
  read(bytes: Iterable<number>, atMs: number): void {
    this.arrivalMs = atMs;
    this.sensing.heardBytes();
    if (this.textFilter) this.textFilter.feed([...bytes], atMs);
    else this.parser.feed(bytes);
  }

  close(): void {
    this.sensing.close();
  }
}
