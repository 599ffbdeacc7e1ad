/** Turns the clicks of one take into a row for each measured note. */
import type { Detection } from "../../audio/detectors/extract";
import type { Recording } from "../../audio/recordings/recording";
import { panMs } from "../../profiles/string-profile";
import type { Count, Events } from "../pairing/pair";
import { type Evidence, factsOf, remark } from "../evidence/evidence";
import { viewsOf } from "../evidence/views";
import { counted } from "../../base/words";
import { align, type Alignment } from "./align";
import { MEASURES, type Row } from "./rows";
import type { Score, ScoreNote } from "./score";

export interface Matching {
  score: Score;
  /** The string robot or the reference, and then the other instrument. */
  tracks: Events[];
  recording?: Recording;
  detections: Detection[];
}

type Timed = ScoreNote & { from: number };

const METHODS = {
  moves:
    "Moves were sent on a known schedule, with repeated notes among them. A Theil-Sen line through the repeated notes gave the sound card's offset and clock rate, and each move was timed from that line, so the card's own latency cancels.",
  straddle:
    "The string went from its open note to each fret and back, with a drum hit written at the same time as each note. Both were heard through one sound card, whose latency cancels in their difference.",
  steady:
    "The device and a reference were sent the same notes at uneven times, and heard through one sound card, whose latency cancels in their difference.",
};

const MOST_CROWDED = 0.1;

const rowOf = ({ from, to, atMs }: Timed, measure: string, latency: number | null): Row => ({
  from,
  to,
  timeMs: atMs,
  measure,
  latency,
});

function moveRows(notes: Timed[], { heardMs, offsetMs, rate }: Alignment, warnings: string[]): Row[] {
  const times = notes.map(({ atMs }, i) =>
    typeof heardMs[i] === "number" ? (heardMs[i] - offsetMs) / rate - atMs : null,
  );
  // A note that is sent while the carriage is still moving has to wait, which is no part of its own move.
  const crowded = notes.map((_, i) => (times[i - 1] ?? 0) > (notes[i - 1]?.gapMs ?? Infinity));
  const count = crowded.filter(Boolean).length;
  const advice = 'The robot is much slower than its profile, so raise "Allow" in test-notes.';
  if (count > MOST_CROWDED * notes.length)
    throw new Error(`${count} notes came before the last move had ended. ${advice}`);
  if (count > 0)
    warnings.push(`Left out ${counted(count, "note")} that came before the last move had ended. ${advice}`);
  return notes.flatMap((note, i) =>
    note.isMeasured ? rowOf(note, MEASURES.move, crowded[i] ? null : (times[i] ?? null)) : [],
  );
}

function pairRows(notes: Timed[], first: Alignment, second: Alignment, isStraddle: boolean): Row[] {
  return notes.flatMap((note, i) => {
    if (!note.isMeasured) return [];
    // Every note of the second track is an anchor, so it gives the better clock rate.
    const [a = null, b = null] = [first, second].map(({ heardMs }) =>
      typeof heardMs[i] === "number" ? heardMs[i] / second.rate - note.atMs : null,
    );
    const apart = a === null || b === null ? null : b - a;
    return isStraddle
      ? [rowOf(note, MEASURES.apart, apart), rowOf(note, MEASURES.string, a), rowOf(note, MEASURES.drum, b)]
      : [rowOf(note, MEASURES.device, apart)];
  });
}

function faultsIn(name: string, { paired, missed, doubled, stray }: Count): string[] {
  return [
    ...(missed > 0 ? [`${missed} of ${paired + missed} notes were not heard on "${name}".`] : []),
    ...(doubled + stray > 0 ? [`Passed over ${counted(doubled + stray, "extra sound")} on "${name}".`] : []),
  ];
}

export function matchNotes({ score, tracks, recording, detections }: Matching): { rows: Row[]; evidence: Evidence } {
  const { pattern, instrument } = score;
  const notes = score.notes.filter((note): note is Timed => note.from !== undefined);
  const used = tracks.slice(0, pattern === "moves" ? 1 : 2);
  const found = used.map(({ name, onsets }, track) => {
    const expected = notes.map(({ atMs, from, to }) => ({
      atMs,
      // A profile with no move times still has moves, which must not be taken for anchors.
      moveMs: track > 0 || from === to ? 0 : Math.max(1, panMs(instrument, from, to)),
    }));
    return { name, ...align(name, expected, onsets, pattern !== "straddle" || track > 0) };
  });
  const [first, second] = found;
  if (!first || (pattern !== "moves" && !second))
    throw new Error("This pattern needs two tracks in onset-extract: the string or the reference, and then the other.");

  const warnings = found.flatMap(({ name, count }) => faultsIn(name, count));
  const rows = second ? pairRows(notes, first, second, pattern === "straddle") : moveRows(notes, first, warnings);
  const evidence = remark({
    method: METHODS[pattern],
    warnings,
    detections,
    counts: Object.fromEntries(found.map(({ name, count }) => [name, count])),
    played: { instrument, string: score.string },
    ...(recording && { recording: factsOf(recording), views: viewsOf(recording, detections, used) }),
  });
  return { rows, evidence };
}
