import { withMidi } from "../../midi/forms";
import { type Hold, isNoteKey } from "../../midi/holds";
import type { MidiMessage } from "../../midi/message";
import type { TimedMessage } from "../routing/timed-output";

/** Pads that never send a note-off must not fill the memory. */
const MOST_OF_ONE_NOTE = 32;

interface OpenNote {
  msg: TimedMessage;
  ending: MidiMessage;
  /** The key of the input that the script was answering. */
  cause: number | undefined;
}

/** What a script has started and not yet ended, so that it can be ended when the script fails to. */
export class ScriptNoteOffs {
  private readonly openNotes = new Map<number, OpenNote[]>();

  /** Notes a result. A note-off that would overtake its own note-on is moved to just after it. */
  follow(msg: TimedMessage, { key, ending }: Hold, cause: number | undefined): void {
    let openNotes = this.openNotes.get(key);
    if (!openNotes || !isNoteKey(key)) this.openNotes.set(key, (openNotes = []));
    if (ending) {
      openNotes.push({ msg: { ...msg, timing: { ...msg.timing } }, ending, cause });
      openNotes.sort((a, b) => a.msg.timing.due - b.msg.timing.due);
      if (openNotes.length > MOST_OF_ONE_NOTE) openNotes.shift();
    } else msg.timing.due = Math.max(msg.timing.due, openNotes.shift()?.msg.timing.due ?? -Infinity);
  }

  /** Gives the endings of what one input started, or of everything. None is due before its own start. */
  settle(dueMs: number, cause?: number): TimedMessage[] {
    const endings: TimedMessage[] = [];
    for (const [key, openNotes] of this.openNotes) {
      const kept = openNotes.filter((openNote) => cause !== undefined && openNote.cause !== cause);
      for (const { msg, ending } of openNotes.filter((openNote) => !kept.includes(openNote))) {
        const { origin, due, latency } = msg.timing;
        const laterMs = Math.max(0, dueMs - due);
        endings.push({ ...withMidi(msg, ending), timing: { origin: origin + laterMs, due: due + laterMs, latency } });
      }
      if (kept.length > 0) this.openNotes.set(key, kept);
      else this.openNotes.delete(key);
    }
    return endings;
  }

  clear(): void {
    this.openNotes.clear();
  }
}
