/** The book-keeping of a loop test: what was sent when, and when it came back. */
import { type MidiMessage, normalised } from "../../midi/message";
import type { PairsPayload } from "../pairing/messages";

/** Each note is played and ended in turn, so a message is unlike any of the 255 before it. */
const CYCLE = 256;

export function loopMessage(index: number): MidiMessage {
  const note = (index % CYCLE) >> 1;
  return index % 2 === 0
    ? { type: "noteon", channel: 1, note, velocity: 1 }
    : { type: "noteoff", channel: 1, note, velocity: 0 };
}

export class LoopLog {
  private readonly sentMs: number[] = [];
  private readonly heard: { place: number; atMs: number }[] = [];

  get sent(): number {
    return this.sentMs.length;
  }

  get returned(): number {
    return this.heard.length;
  }

  noteSent(atMs: number): void {
    this.sentMs.push(atMs);
  }

  /** Clock, active sensing and the like are passed over. */
  noteHeard(given: MidiMessage, atMs: number): void {
    const message = normalised(given);
    if (message.type !== "noteon" && message.type !== "noteoff") return;
    this.heard.push({ place: 2 * message.note + Number(message.type === "noteoff"), atMs });
  }

  /** A message is known by its contents, so a lost one shifts nothing. It answers the latest like it. */
  pairs(measure: string): PairsPayload {
    const { sentMs } = this;
    const latencies = sentMs.map((): number | null => null);
    let [latest, doubled, stray] = [-1, 0, 0];
    for (const { place, atMs } of this.heard) {
      while ((sentMs[latest + 1] ?? Infinity) <= atMs) latest++;
      const index = latest - ((((latest - place) % CYCLE) + CYCLE) % CYCLE);
      if (index < 0) stray++;
      else if (latencies[index] !== null) doubled++;
      else latencies[index] = atMs - (sentMs[index] ?? 0);
    }
    const missed = latencies.filter((latency) => latency === null).length;
    return {
      type: "pairs",
      firstEvent: 1,
      timeMs: sentMs.map((atMs) => atMs - (sentMs[0] ?? 0)),
      measures: { [measure]: latencies },
      counts: { input: { paired: sentMs.length - missed, missed, doubled, stray } },
    };
  }
}
