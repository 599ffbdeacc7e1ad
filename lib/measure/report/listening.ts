/** The report of a take of a song, and the files beside it. */
import { join } from "node:path";
import { saveAudacityLabels } from "../../audio/export/audacity-labels";
import { saveCueWav } from "../../audio/export/cue-wav";
import { MOST_MARKERS } from "../../audio/export/markers";
import type { Recording } from "../../audio/recordings/recording";
import { cannotWrite, makeFolder, writeTogether } from "../../base/files";
import { minutesAndSeconds } from "../../base/words";
import { type Findings, type Plot, remark } from "../evidence/evidence";
import { type MarkedTrack, noteViews } from "../evidence/note-views";
import { LISTENING_METHOD } from "../listening/notes";
import type { HeardSong, InstrumentSummary } from "../listening/song";
import { lateness, missedSounds, soundName, timelineWords, titleOf, verdictOf } from "../listening/words";
import { csvLines } from "./csv";
import { documentOf } from "./document";
import { markup, note } from "./html";
import { plots } from "./plots";
import { REPORT_FILES } from "./store";
import { drawView } from "./waveforms";

export const LISTENING_FILES = {
  report: REPORT_FILES.report,
  json: "listening.json",
  notes: "notes.csv",
  labels: "labels.txt",
  marked: "take-with-markers.wav",
};
const MOST_DOTS = 4000;

function trackOf({ notes, startMs, clockPpm }: HeardSong, instrument: InstrumentSummary): MarkedTrack {
  const { channel, input, lateMs: usualMs } = instrument;
  const own = notes.filter((one) => one.channel === channel && (one.heardMs !== null || startMs !== null));
  return {
    name: titleOf(instrument),
    input: input - 1,
    notes: own.map(({ note: key, atMs, heardMs, lateMs, reason = "" }) => {
      const offMs = lateMs === null ? null : lateMs - (usualMs ?? 0);
      const outcome = offMs === null ? reason : `${lateness(offMs)} against its instrument's other notes`;
      return {
        label: `${soundName(instrument, key)} at ${minutesAndSeconds(atMs)} of the song: ${outcome}`,
        ms: heardMs ?? (startMs ?? 0) + (atMs + (usualMs ?? 0)) * (1 + (clockPpm ?? 0) / 1e6),
        offMs,
      };
    }),
  };
}

function plotOf({ notes }: HeardSong, instrument: InstrumentSummary): Plot {
  const heard = notes.filter(({ channel, lateMs }) => channel === instrument.channel && lateMs !== null);
  const drawn = heard.filter((_, index) => index % Math.ceil(heard.length / MOST_DOTS) === 0);
  return {
    title: titleOf(instrument),
    across: "Time in the song, s",
    up: "Late by, ms",
    band: { aroundMs: 0, withinMs: 10 },
    series: [{ kind: "dots", points: drawn.map(({ atMs, lateMs }) => [atMs / 1000, lateMs ?? 0]) }],
  };
}

const findingsOf = (heard: HeardSong): Findings => ({
  heading: "Instruments",
  lead: `${timelineWords(heard)} The green band is ±10 ms.`,
  table: {
    head: ["Instrument", "Input", "Heard", "Missed", "Not timed", "Late by, ms", "Scatter, ms"],
    rows: heard.instruments.map((one) => [
      titleOf(one),
      ...[one.input, `${one.heard} of ${one.notes}`, one.missed, one.unplaced].map(String),
      ...[one.lateMs, one.scatterMs].map((ms) => ms?.toFixed(1) ?? ""),
    ]),
  },
  plots: heard.instruments.map((one) => plotOf(heard, one)),
});

function pageOf(heard: HeardSong, recording: Recording, version: string): string {
  const mark = (text: string): string => (heard.simulated ? `${text} (simulated)` : text);
  const tracks = heard.instruments.map((one) => trackOf(heard, one));
  const views = noteViews(recording, tracks, { rows: Math.ceil(60 / tracks.length), worst: 8 });
  const worst = views.filter(({ clip }) => clip);
  const missing = heard.instruments.filter((one) => one.heard > 0 && one.heard < one.notes);
  const warnings = [
    ...heard.warnings,
    ...missing.map((one) => `Without a time on ${titleOf(one)}: ${missedSounds(one, heard.notes)}.`),
  ];
  const title = mark(`${heard.song}, as heard in ${heard.take}`);
  const body = markup`<h1>${title}</h1><p class="verdict ${heard.trusted ? "" : "fail"}">${verdictOf(heard)}</p>
${warnings.length > 0 && markup`<ul class="warnings">${warnings.map((text) => markup`<li>${text}</li>`)}</ul>`}
${plots([remark({ findings: findingsOf(heard) })], mark)}
${worst.length > 0 && [markup`<h2>The worst notes</h2>`, note("Each is in the middle of its picture and of its sound."), worst.map(drawView)]}
<h2>The whole take</h2>${note("An orange mark is a note that was heard. A red cross is where one without a time was due.")}
${views.filter(({ clip }) => !clip).map(drawView)}
<h2>Methods</h2><p>The take came from ${recording.source}, at ${recording.sampleRate} Hz. ${LISTENING_METHOD} Lateness is the median, and scatter is 1.48 times the median distance from it. The analysis was made with Tutti ${version}.</p>`;
  return documentOf(title, body);
}

export function saveListening(heard: HeardSong, recording: Recording, folder: string, version: string): void {
  const columns = ["channel", "note", "velocity", "atMs", "heardMs", "lateMs", "reason"] as const;
  const rows = heard.notes.map((one) => [...columns.map((column) => one[column]), heard.simulated]);
  const page = pageOf(heard, recording, version);
  try {
    makeFolder(folder);
    writeTogether([
      [join(folder, LISTENING_FILES.json), [JSON.stringify(heard)]],
      [join(folder, LISTENING_FILES.notes), [csvLines([[...columns, "simulated"], ...rows])]],
      [join(folder, LISTENING_FILES.report), [page]],
    ]);
  } catch (error) {
    throw cannotWrite(`Cannot save the report in "${folder}"`, error);
  }
  const markers = heard.instruments.flatMap((one) =>
    heard.notes.flatMap(({ channel, note: key, heardMs }) =>
      channel === one.channel && heardMs !== null ? { ms: heardMs, label: `ch${channel} ${soundName(one, key)}` } : [],
    ),
  );
  const first = markers.sort((a, b) => a.ms - b.ms).slice(0, MOST_MARKERS);
  saveAudacityLabels(first, join(folder, LISTENING_FILES.labels));
  saveCueWav(recording, first, join(folder, LISTENING_FILES.marked));
}
