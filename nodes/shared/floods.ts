import type { NodeMessage } from "node-red";
import { QueueLimiter, QUEUE_LIMIT, STEADY_PER_SECOND } from "../../lib/midi/queue-limiter";
import { readMidi } from "../../lib/midi/forms";
import { encode, type MidiMessage } from "../../lib/midi/message";
import type { Message } from "../../lib/play/routing/timed-output";
import { counted } from "../../lib/base/words";
import type { NodeContext } from "./context";

const grouped = (count: number): string => count.toLocaleString("en");

const FLOOD =
  `Too many messages: the limit is ${grouped(QUEUE_LIMIT)} waiting at one node, or a steady ` +
  `${grouped(STEADY_PER_SECOND)} a second. New ones are dropped until it eases, but note-offs still pass. ` +
  "Look for a feedback loop in the wires or the cables.";

function midiIn(msg: Message): MidiMessage[] {
  try {
    return readMidi(msg);
  } catch {
    return [];
  }
}

/** Tells of a flood with one error, however long it lasts and however many nodes on its path it reaches. */
export class FloodAlarm {
  private dropped = 0;

  constructor(private readonly context: NodeContext) {}

  /** Counts messages that a flood has cost. */
  drop(count: number, msg?: NodeMessage): void {
    this.dropped += count;
    this.raise("flood: dropping", FLOOD, msg);
  }

  raise(brief: string, error: string, msg?: NodeMessage): void {
    const { node, services, reporter } = this.context;
    const isNew = reporter.alert("red", brief, () => {
      services.floods.delete(node.id);
      if (this.dropped > 0) node.warn(`The flood is over. It cost ${counted(this.dropped, "message")} here.`);
      this.dropped = 0;
    });
    if (!isNew) return;
    const path = [...services.wiring.upstream(node.id), ...services.wiring.downstream(node.id)];
    const isKnown = path.some((id) => services.floods.has(id));
    services.floods.add(node.id);
    if (!isKnown) reporter.error(error, msg);
  }
}

/** The queue limit at a node's input. */
export class InputLimit {
  private readonly limiter: QueueLimiter;
  private readonly alarm: FloodAlarm;

  constructor(context: NodeContext, waiting: () => number) {
    this.limiter = new QueueLimiter(context.services.clock, waiting);
    this.alarm = new FloodAlarm(context);
  }

  /** Gives what gets through of a message, if anything does. */
  sift(msg: Message): Message | undefined {
    if (this.limiter.admits()) return msg;
    const messages = midiIn(msg);
    const spared = messages.filter((message) => this.limiter.spares(message));
    if (spared.length > 0 && spared.length === messages.length) return msg;
    this.alarm.drop(1, msg);
    return spared.length > 0 ? { ...msg, payload: spared.flatMap(encode) } : undefined;
  }

  open(): void {
    this.limiter.open();
  }
}
