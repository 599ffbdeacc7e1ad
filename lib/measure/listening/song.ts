/** Listens to a take of a song, and says how each instrument did. */
import type { Recording } from "../../audio/recordings/recording";
import type { Progress } from "../../base/jobs/progress";
import { groupBy } from "../../base/lists";
import { median, quantile, robustSd } from "../../base/numbers";
import { GENERAL_MIDI_DRUMS } from "../../midi/parts/patches";
import type { Song } from "../../midi/song";
import { lateMsOf, type Timeline, timelineOf } from "./lateness";
import { type ExpectedNote, type Hearing, type Reason, REASONS } from "./notes";
import { listenToTake, type NamedPlacement } from "./take";
import { unpitchedAmong } from "./trust";

export const LISTENING_FORMAT = { format: "tutti-listening", version: 1 } as const;

export interface SongListening {
  recording: Recording;
  song: Song;
  /** By MIDI channel: its input, from 1. Any other is on input 1. */
  inputs: ReadonlyMap<number, number>;
  /** Where song time 0 is in the take, if that is known. */
  startMs?: number;
}

export interface HeardNote {
  channel: number;
  note: number;
  velocity: number;
  atMs: number;
  heardMs: number | null;
  lateMs: number | null;
  reason?: Reason;
}

export interface InstrumentSummary {
  channel: number;
  name: string;
  /** From 1. */
  input: number;
  isDrums: boolean;
  notes: number;
  heard: number;
  /** Nothing of them was heard. */
  missed: number;
  /** They may have sounded, but cannot be timed. */
  unplaced: number;
  /** The median, the robust SD, and the 5th and 95th percentiles. Null if none was heard. */
  lateMs: number | null;
  scatterMs: number | null;
  rangeMs: [number, number] | null;
}

export interface HeardSong extends Omit<Timeline, "startMs"> {
  format: typeof LISTENING_FORMAT.format;
  version: number;
  take: string;
  song: string;
  simulated: boolean;
  trusted: boolean;
  distrust: string[];
  warnings: string[];
  /** Null if nothing was heard. */
  startMs: number | null;
  /** What lateness is counted from. */
  countedFrom: "the given start" | "the earliest instrument";
  instruments: InstrumentSummary[];
  notes: HeardNote[];
}

/** To a microsecond. */
const rounded = (ms: number | null): number | null =>
  ms === null || Number.isNaN(ms) ? null : Math.round(1000 * ms) / 1000 || 0;

function placementsOf({ song, inputs }: SongListening, channels: number[]): (NamedPlacement & { title: string })[] {
  return channels.map((channel) => {
    const parts = song.parts.filter((part) => part.channels.includes(channel) && !part.splitFrom);
    const title = [...new Set(parts.map(({ name }) => name))].join(" and ");
    const isDrums = parts.length > 0 ? parts.every((part) => part.isDrums) : channel === GENERAL_MIDI_DRUMS;
    return { channel, title, name: `channel ${channel}`, input: (inputs.get(channel) ?? 1) - 1, isPitched: !isDrums };
  });
}

function summaryOf(notes: HeardNote[]): Omit<InstrumentSummary, "channel" | "name" | "input" | "isDrums"> {
  const latesMs = notes.flatMap(({ lateMs }) => lateMs ?? []);
  const missed = notes.filter(({ reason }) => reason === REASONS.silent || reason === REASONS.crosstalk).length;
  const [low, high] = [rounded(quantile(latesMs, 0.05)), rounded(quantile(latesMs, 0.95))];
  return {
    notes: notes.length,
    heard: latesMs.length,
    missed,
    unplaced: notes.length - latesMs.length - missed,
    lateMs: rounded(median(latesMs)),
    scatterMs: rounded(robustSd(latesMs)),
    rangeMs: low === null || high === null ? null : [low, high],
  };
}

function noteOf(hearing: Hearing, timeline: Timeline): HeardNote {
  const { expected, heardMs, reason } = hearing;
  const { channel, note, velocity, atMs } = expected;
  const times = { atMs: rounded(atMs) ?? 0, heardMs: rounded(heardMs), lateMs: rounded(lateMsOf(hearing, timeline)) };
  return { channel, note, velocity, ...times, ...(heardMs === null && { reason }) };
}

export function listenToSong(listening: SongListening, progress: Progress): HeardSong {
  const { recording, song } = listening;
  const expected = song.events.flatMap(({ atMs, message }): ExpectedNote[] =>
    message.type === "noteon"
      ? [{ channel: message.channel, note: message.note, velocity: message.velocity, atMs }]
      : [],
  );
  if (expected.length === 0) throw new Error(`"${song.name}" has no notes to listen for.`);
  const channels = [...new Set(expected.map(({ channel }) => channel))].sort((a, b) => a - b);
  const placements = placementsOf(listening, channels);
  const take = listenToTake({ recording, notes: expected, placements }, progress);
  const timeline = timelineOf(
    take.instruments.map(({ hearings }) => hearings),
    listening.startMs,
  );
  const notes = take.hearings.map((hearing) => noteOf(hearing, timeline));
  const byChannel = groupBy(notes, ({ channel }) => channel);
  return {
    ...LISTENING_FORMAT,
    take: recording.name,
    song: song.name,
    simulated: recording.simulated,
    trusted: take.distrust.length === 0,
    distrust: take.distrust,
    warnings: [
      ...take.warnings,
      ...[...listening.inputs.keys()]
        .filter((channel) => !channels.includes(channel))
        .map((channel) => `The song has no notes on channel ${channel}, for which an input was given.`),
      ...unpitchedAmong(take.instruments).map((text) => `${text} If it has pitches, check its tuning, and the song.`),
    ],
    startMs: rounded(timeline.startMs),
    clockPpm: rounded(timeline.clockPpm),
    countedFrom: listening.startMs === undefined ? "the earliest instrument" : "the given start",
    instruments: placements.map(({ channel, title, input, isPitched }) => ({
      channel,
      name: title,
      input: input + 1,
      isDrums: !isPitched,
      ...summaryOf(byChannel.get(channel) ?? []),
    })),
    notes,
  };
}
