/** Turns one take into a row for each measured note. */
import { existsSync } from "node:fs";
import type { Method } from "../../audio/detectors/methods";
import type { Detection } from "../../audio/detectors/extract";
import type { Recording } from "../../audio/recordings/recording";
import type { Progress } from "../../base/jobs/progress";
import { median } from "../../base/numbers";
import type { Count, Events } from "../pairing/pair";
import { type Evidence, factsOf, remark } from "../evidence/evidence";
import { viewsOf } from "../evidence/views";
import { counted } from "../../base/words";
import { type MarkedNote, noteViews } from "../evidence/note-views";
import { takeOnsets } from "../evidence/take-onsets";
import { type Hearing, LISTENING_METHOD } from "../listening/notes";
import { heardShare, LEAST_TRUSTED, unpitchedAmong } from "../listening/trust";
import { align, alignHeard, type Alignment, type Expected } from "./align";
import { listenToScore, type Microphone, moveMsOf } from "./listen";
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

/** A trigger's edge is more exact than any listening, and so is kept. */
const SOUND_METHODS: readonly Method[] = ["audio", "peak", "note"];

interface Found extends Alignment {
  name: string;
  expected: Expected[];
}

function microphonesOf(tracks: Events[], { recording, detections }: Matching): Microphone[] {
  if (!recording?.files.every((file) => existsSync(file))) return [];
  return tracks.flatMap(({ name }, track) => {
    const detection = detections.find((one) => one.name === name);
    return detection && SOUND_METHODS.includes(detection.method) ? { track, name, input: detection.channel - 1 } : [];
  });
}

/** A note is off by how far it is from the other notes of its track, once their share of their moves is allowed for. */
function markedNotes(
  notes: Timed[],
  { expected, heardMs, offsetMs, rate }: Found,
  reasons: (string | undefined)[],
): MarkedNote[] {
  const latesMs = expected.map(({ atMs }, i) => ((heardMs[i] ?? NaN) - offsetMs) / rate - atMs);
  const shares = expected.map(({ moveMs }, i) => (latesMs[i] ?? NaN) / moveMs).filter(Number.isFinite);
  const share = median(shares) || 0;
  return expected.map(({ atMs, moveMs }, i) => {
    const { from, to } = notes[i] ?? {};
    const offMs = (latesMs[i] ?? NaN) - share * moveMs;
    const outcome = Number.isNaN(offMs)
      ? (reasons[i] ?? "not heard")
      : `${Math.abs(offMs).toFixed(1)} ms ${offMs < 0 ? "earlier" : "later"} than the others suggest`;
    return {
      label: `Note ${i + 2}, fret ${from ?? 0} to ${to ?? 0}: ${outcome}`,
      ms: heardMs[i] ?? offsetMs + rate * (atMs + share * moveMs),
      offMs: Number.isNaN(offMs) ? null : offMs,
    };
  });
}

export function matchNotes(
  matching: Matching,
  progress: Progress = () => undefined,
): { rows: Row[]; evidence: Evidence } {
  const { score, tracks, recording, detections } = matching;
  const { pattern, instrument } = score;
  const used = tracks.slice(0, pattern === "moves" ? 1 : 2);
  if (used.length < (pattern === "moves" ? 1 : 2))
    throw new Error("This pattern needs two tracks in onset-extract: the string or the reference, and then the other.");
  const microphones = microphonesOf(used, matching);
  const take = recording && microphones.length > 0 ? listenToScore(score, recording, microphones, progress) : undefined;
  if (take?.instruments.some(({ hearings }) => heardShare(hearings) < LEAST_TRUSTED))
    throw new Error(take.distrust.join(" "));

  const isTimed = (note: ScoreNote | undefined): note is Timed => note?.from !== undefined;
  const notes = score.notes.filter(isTimed);
  const hearingsOn = (track: number): Hearing[] =>
    take?.hearings.filter(({ expected }) => expected.channel === track + 1).filter((_, i) => isTimed(score.notes[i])) ??
    [];
  const found = used.map(({ name, onsets }, track): Found => {
    const expected = notes.map(({ atMs, from, to }) => ({ atMs, moveMs: moveMsOf(score, track, from, to) }));
    const [heardMs, needsLine] = [hearingsOn(track).map((one) => one.heardMs), pattern !== "straddle" || track > 0];
    const alignment =
      heardMs.length > 0 ? alignHeard(name, expected, heardMs, needsLine) : align(name, expected, onsets, needsLine);
    return { name, expected, ...alignment };
  });
  const [first, second] = found as [Found, Found?];

  const warnings = [
    ...(take?.distrust ?? []),
    ...(take?.warnings ?? []),
    ...found.flatMap(({ name, count }) => faultsIn(name, count)),
  ];
  const rows = second ? pairRows(notes, first, second, pattern === "straddle") : moveRows(notes, first, warnings);
  const marked = found.map((one, track) => ({
    name: one.name,
    input: (detections.find(({ name }) => name === one.name)?.channel ?? 1) - 1,
    notes: markedNotes(
      notes,
      one,
      hearingsOn(track).map(({ reason }) => reason),
    ),
  }));
  const heard = found.map(({ name, heardMs }) => ({ name, onsets: heardMs.filter((ms) => ms !== null) }));
  const evidence = remark({
    method: [...(take ? [LISTENING_METHOD, ...unpitchedAmong(take.instruments)] : []), METHODS[pattern]].join(" "),
    warnings,
    detections: detections.filter(({ name }) => !microphones.some((microphone) => microphone.name === name)),
    counts: Object.fromEntries(found.map(({ name, count }) => [name, count])),
    played: { instrument, string: score.string },
    ...(take?.distrust.length && { distrust: take.distrust }),
    ...(recording && {
      recording: factsOf(recording),
      onsets: takeOnsets(recording, heard),
      views: take ? noteViews(take.recording, marked, { rows: 3, worst: 3 }) : viewsOf(recording, detections, used),
    }),
  });
  return { rows, evidence };
}
