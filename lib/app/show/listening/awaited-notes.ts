import { entryOf } from "../../../midi/parts/notes";
import type { Trace } from "../../../ports/io/protocol";
import type { Band } from "../band";
import { readTraceLabel } from "../outputs";
import { SentNotes } from "../sent-notes";
import type { Shifts } from "../shifts";
import type { AwaitedNote } from "./protocol";

/** Turns what has left the ports into notes to listen for. */
export class AwaitedNotes {
  private readonly readers = new Map<string, SentNotes>();

  constructor(
    private readonly band: Band,
    private readonly shifts: Shifts,
  ) {}

  read(trace: Trace): AwaitedNote | undefined {
    const { id, mode } = readTraceLabel(trace.trace);
    const member = this.band.member(id);
    if (!member || mode !== "together") return undefined;
    // A simulated robot's own word for when it sounds is withheld, as a real one gives none.
    const unaided = { ...trace, soundsAtMs: undefined };
    const sent = entryOf(this.readers, id, () => new SentNotes()).read(member, mode, unaided, 0);
    if (!sent?.isOn) return undefined;
    const { note, velocity, on, meantMs, soundsMs } = sent;
    const shiftMs = this.shifts.at(id, trace.originMs);
    // A note that was planned or sent late is sought where it will be.
    const predictedMs = Math.max(meantMs + shiftMs, soundsMs);
    return { member: id, note, velocity, string: on?.string, predictedMs, meantMs, shiftMs };
  }
}
