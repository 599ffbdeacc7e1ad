/** What was heard of a song, in sentences. */
import { groupBy } from "../../base/lists";
import { counted } from "../../base/words";
import { drumName, noteName } from "../../midi/names";
import type { HeardNote, HeardSong, InstrumentSummary } from "./song";

const MOST_NAMED = 6;

export const titleOf = ({ name, channel }: InstrumentSummary): string =>
  name ? `${name} (channel ${channel})` : `Channel ${channel}`;

export const soundName = ({ isDrums }: InstrumentSummary, note: number): string =>
  isDrums ? (drumName(note) ?? `drum ${note}`) : noteName(note);

export const lateness = (ms: number): string =>
  Math.abs(ms) < 0.05 ? "on time" : `${Math.abs(ms).toFixed(1)} ms ${ms < 0 ? "early" : "late"}`;

export function verdictOf({ trusted, distrust, notes, simulated }: HeardSong): string {
  const heard = `Heard ${notes.filter(({ heardMs }) => heardMs !== null).length} of ${counted(notes.length, "note")}.`;
  return `${simulated ? "Simulated. " : ""}${trusted ? heard : `This take cannot be trusted. ${distrust.join(" ")}`}`;
}

export function timelineWords({ startMs, clockPpm, countedFrom, instruments }: HeardSong): string {
  if (startMs === null) return "";
  const start = `The song begins ${Math.abs(startMs / 1000).toFixed(3)} s ${startMs < 0 ? "before" : "into"} the take`;
  const clock =
    clockPpm === null
      ? ""
      : `, whose clock runs ${Math.abs(clockPpm).toFixed(0)} ppm ${clockPpm < 0 ? "slow" : "fast"}`;
  const isAlone = countedFrom === "the earliest instrument" && instruments.length === 1;
  return `${start}${clock}. Lateness is counted from ${isAlone ? "the instrument's own middle note" : countedFrom}.`;
}

/** The sounds that were missed, those missed most first, as in "G2 (3 of 5)". */
export function missedSounds(instrument: InstrumentSummary, notes: HeardNote[]): string {
  const own = notes.filter(({ channel }) => channel === instrument.channel);
  const sounds = [...groupBy(own, ({ note }) => note)]
    .map(([note, all]) => ({ note, of: all.length, count: all.filter(({ heardMs }) => heardMs === null).length }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count / b.of - a.count / a.of || a.note - b.note);
  const named = sounds
    .slice(0, MOST_NAMED)
    .map(({ note, count, of }) => `${soundName(instrument, note)} (${count} of ${of})`);
  return [...named, ...(sounds.length > MOST_NAMED ? [`${sounds.length - MOST_NAMED} more`] : [])].join(", ");
}

function instrumentLines(instrument: InstrumentSummary, all: HeardNote[]): string[] {
  const { notes, heard, missed, unplaced, lateMs, scatterMs, rangeMs, input } = instrument;
  const signed = (ms: number): string => `${ms < 0 ? "" : "+"}${ms.toFixed(1)}`;
  return [
    `${titleOf(instrument)}, on input ${input}`,
    `  heard ${heard} of ${notes}, missed ${missed}${unplaced > 0 ? `, could not time ${unplaced}` : ""}`,
    ...(lateMs !== null && rangeMs
      ? [
          `  ${lateness(lateMs)}, scatter ${(scatterMs ?? 0).toFixed(1)} ms, 90% from ${rangeMs.map(signed).join(" to ")} ms`,
        ]
      : []),
    ...(heard > 0 && heard < notes ? [`  without a time: ${missedSounds(instrument, all)}`] : []),
  ];
}

export const describeHeardSong = (heard: HeardSong): string =>
  [
    [verdictOf(heard), timelineWords(heard), ...heard.warnings],
    ...heard.instruments.map((instrument) => instrumentLines(instrument, heard.notes)),
  ]
    // A track's name comes from a file, and must not steer the terminal.
    .map((lines) => lines.flatMap((line) => line.replace(/\p{Cc}/gu, " ") || []).join("\n"))
    .join("\n\n");
