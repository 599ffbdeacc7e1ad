import { type MidiCarrier, readMidi, withMidi } from "../../midi/forms";
import { encode, type MidiMessage } from "../../midi/message";
import { Sounding } from "../../midi/sounding";
import { Schedule } from "../../base/time/schedule";
import { startingAt, type Timing } from "../../base/time/timing";
import { isRecord } from "../../base/words";
import { metadataOf } from "./metadata";
import type { Services } from "./services";

export interface Message extends MidiCarrier {
  [property: string]: unknown;
}

export type TimedMessage = Message & { timing: Timing };

/**
 * The output of a node that moves `due`. Nodes that keep time get each message at once, and with it all the slack
 * there is. Any other node gets it when it is due, and so sees messages in playing order.
 */
export class TimedOutput {
  private readonly schedule: Schedule;
  private readonly sounding = new Sounding();
  private lastMidi: Message = {};
  private decided: { wiring: unknown; early: boolean } | undefined;

  constructor(
    private readonly services: Services,
    private readonly id: string,
    private readonly send: (msg: Message) => void,
  ) {
    this.schedule = new Schedule(services.queue);
  }

  get waiting(): number {
    return this.schedule.weight;
  }

  pass(msg: TimedMessage): void {
    if (this.handsOverEarly()) this.send(msg);
    else this.schedule.add(msg.timing.due, () => this.deliver(msg), metadataOf(msg));
  }

  /** Drops what is held. Foreign nodes know nothing of a stop, so they are sent their pending note-offs. */
  cancel(): void {
    this.schedule.clear();
    const timing = startingAt(this.services.clock.nowMs());
    for (const message of this.sounding.release()) {
      this.send({ ...inFormOf(this.lastMidi, message), timing, tutti: { take: this.services.take } });
    }
  }

  private handsOverEarly(): boolean {
    const { wiring } = this.services;
    if (this.decided?.wiring !== wiring) this.decided = { wiring, early: wiring.leadsOnlyToTimekeepers(this.id) };
    return this.decided.early;
  }

  private deliver(msg: Message): void {
    try {
      const { oneShot, releaseVelocity } = metadataOf(msg);
      for (const message of oneShot ? [] : readMidi(msg)) this.sounding.follow(message, releaseVelocity);
      this.lastMidi = { ...msg };
    } catch {
      // A delay carries anything, such as a lighting cue. What is not MIDI leaves nothing sounding.
    }
    this.send(msg);
  }
}

/** A node that was getting bytes may understand nothing else. */
export function inFormOf(like: Message, message: MidiMessage): Message {
  const msg = withMidi(like, message);
  if (isRecord(like.payload) && !Buffer.isBuffer(like.payload)) return msg;
  const bytes = encode(message);
  return { ...msg, payload: Buffer.isBuffer(like.payload) ? Buffer.from(bytes) : bytes };
}
