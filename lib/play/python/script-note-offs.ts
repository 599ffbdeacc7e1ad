import { withMidi } from "../../midi/forms";
import { type Hold, isNoteKey } from "../../midi/holds";
import type { MidiMessage } from "../../midi/message";
import type { TimedMessage } from "../routing/timed-output";

/** Pads that never send a note-off must not fill the memory. */
const MOST_OF_ONE_NOTE = 32;

interface Debt {
  msg: TimedMessage;
  ending: MidiMessage;
  /** The key of the input that the script was answering. */
  cause: number | undefined;
}

/** What a script has started and not yet ended, so that it can be ended when the script fails to. */
export class Owed {
  private readonly debts = new Map<number, Debt[]>();

  /** Notes a result. A note-off that would overtake its own note-on is moved to just after it. */
  follow(msg: TimedMessage, { key, ending }: Hold, cause: number | undefined): void {
    let debts = this.debts.get(key);
    if (!debts || !isNoteKey(key)) this.debts.set(key, (debts = []));
    if (ending) {
      debts.push({ msg: { ...msg, timing: { ...msg.timing } }, ending, cause });
      debts.sort((a, b) => a.msg.timing.due - b.msg.timing.due);
      if (debts.length > MOST_OF_ONE_NOTE) debts.shift();
    } else msg.timing.due = Math.max(msg.timing.due, debts.shift()?.msg.timing.due ?? -Infinity);
  }

  /** Gives the endings of what one input started, or of everything. None is due before its own start. */
  settle(dueMs: number, cause?: number): TimedMessage[] {
    const endings: TimedMessage[] = [];
    for (const [key, debts] of this.debts) {
      const kept = debts.filter((debt) => cause !== undefined && debt.cause !== cause);
      for (const { msg, ending } of debts.filter((debt) => !kept.includes(debt))) {
        const { origin, due, latency } = msg.timing;
        const laterMs = Math.max(0, dueMs - due);
        endings.push({ ...withMidi(msg, ending), timing: { origin: origin + laterMs, due: due + laterMs, latency } });
      }
      if (kept.length > 0) this.debts.set(key, kept);
      else this.debts.delete(key);
    }
    return endings;
  }

  clear(): void {
    this.debts.clear();
  }
}
