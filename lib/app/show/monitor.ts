import { entryOf } from "../../midi/parts/notes";
import { playsDrums } from "../../play/band/member";
import type { Trace } from "../../ports/io/protocol";
import type { Band } from "./band";
import { type Member, readTraceLabel } from "./outputs";
import { type SentNote, SentNotes } from "./sent-notes";
import { CHART_SPAN_MS, type Cue, type NoteCounts, type Point, TOLERANCE_MS } from "./view";

const MOST_POINTS = 1500;

function cueFor(member: Member, { isOn, soundsMs: atMs, channel, note, velocity, on }: SentNote): Cue | undefined {
  const both = { instrument: member.id, atMs };
  if (on)
    return isOn ? { kind: "pluck", ...both, ...on, note, velocity } : { kind: "damp", ...both, string: on.string };
  if (playsDrums(member.setup())) return isOn ? { kind: "hit", ...both, note, velocity } : undefined;
  return { kind: isOn ? "press" : "lift", ...both, channel, note, velocity };
}

/** Turns what really left the ports into cues for the stage, points for the chart, and counts. */
export class Monitor {
  /** Told of each note about 15 ms after it has left its port. */
  readonly noteListeners = new Set<(note: SentNote) => void>();
  private own = new Map<string, NoteCounts>();
  private readonly sent = new Map<string, SentNotes>();
  private history: Point[] = [];
  private fresh: { cues: Cue[]; points: Point[] } = { cues: [], points: [] };

  constructor(
    private readonly band: Band,
    private readonly shiftAt: (id: string, originMs: number) => number,
  ) {}

  get counts(): Record<string, NoteCounts> {
    return this.band.forEach((member) => {
      const [own, { stolen, dropped }] = [this.countsOf(member.id), member.tally()];
      // A node that is redeployed counts from nothing.
      return { ...own, stolen: Math.max(0, own.stolen + stolen), dropped: Math.max(0, own.dropped + dropped) };
    });
  }

  /** Where each member's carriages are. */
  get frets(): Record<string, number[]> {
    return this.band.forEach((member) => {
      const { robot } = member.setup();
      const places = this.sent.get(member.id)?.strings;
      return robot.kind === "strings" ? robot.profile.strings.map((_, string) => places?.get(string)?.fret ?? 0) : [];
    });
  }

  get chart(): Point[] {
    return [...this.history];
  }

  /** What has happened since it was last asked. */
  take(): { cues: Cue[]; points: Point[] } {
    const { fresh } = this;
    this.fresh = { cues: [], points: [] };
    return fresh;
  }

  follow(trace: Trace): void {
    const { id: instrument, mode } = readTraceLabel(trace.trace);
    const member = this.band.member(instrument);
    if (!member) return;
    const note = entryOf(this.sent, instrument, () => new SentNotes()).read(
      member,
      mode,
      trace,
      // A correction makes up for what the profile does not know of, and a simulated strike already shows.
      trace.soundsAtMs === undefined ? this.shiftAt(instrument, trace.originMs) : this.band.mixOf(instrument).trimMs,
    );
    if (!note) return;
    const cue = cueFor(member, note);
    if (cue) this.fresh.cues.push(cue);
    for (const listener of this.noteListeners) listener(note);
    if (!note.isOn) return;
    const [counts, { soundsMs: atMs, meantMs, trimMs }] = [this.countsOf(instrument), note];
    counts.played++;
    if (atMs - meantMs - trimMs > TOLERANCE_MS) counts.late++;
    this.plot(
      trace.soundsAtMs === undefined
        ? { instrument, evidence: "send times", atMs, errorMs: trace.sentMs - trace.dueMs }
        : { instrument, evidence: "simulated strikes", atMs, errorMs: atMs - meantMs },
    );
  }

  plot(point: Point): void {
    this.fresh.points.push(point);
    this.history.push(point);
    const stale = this.history.findIndex(({ atMs }) => atMs > point.atMs - CHART_SPAN_MS);
    this.history.splice(0, Math.max(stale, this.history.length - MOST_POINTS));
  }

  lose(id: string): void {
    this.countsOf(id).dropped++;
  }

  /** Counts from nothing again. The nodes' own counts go on, so what they have now is taken off. */
  restart(): void {
    this.own = new Map(
      this.band.members.map((member) => {
        const { stolen, dropped } = member.tally();
        return [member.id, { played: 0, late: 0, stolen: -stolen, dropped: -dropped }];
      }),
    );
  }

  private countsOf(id: string): NoteCounts {
    return entryOf(this.own, id, () => ({ played: 0, late: 0, stolen: 0, dropped: 0 }));
  }
}
