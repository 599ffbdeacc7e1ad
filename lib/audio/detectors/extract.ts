import type { Progress } from "../../base/jobs/progress";
import { clamp } from "../../base/numbers";
import { counted } from "../../base/words";
import { CLEAR_OF_NOISE, type Detector, MARGIN_S, FrameList, type DetectorSetup } from "./detector";
import { footTimer, halfHeightTimer } from "./edges";
import { impulseTimer, type ReadAround } from "./impulses";
import { NoteDetector } from "./notes";
import { PeakDetector } from "./peaks";
import { PressDetector } from "./presses";
import { PulseDetector } from "./pulses";
import { SoftEvents } from "./soft-events";
import { SoundDetector } from "./sounds";
import { constantsOf, type Method, SOUND_METHODS, type Track } from "./methods";
import { decibels, type Level, type Recording } from "../recordings/recording";
import { freshened } from "../recordings/survey";
import { STRETCH_FRAMES, RecordingReader } from "../recordings/reader";
import type { Scaling } from "../formats/samples";

/** A track with the constants that were used on it. */
export interface Detection extends Track {
  inverted: boolean;
  count: number;
  /** Why it has no events, why its threshold is not the one that was asked for, or what may be wrong with it. */
  note?: string;
}

export interface Extraction {
  recording: Recording;
  /** Times are in ms, in pages to be joined. */
  tracks: { detection: Detection; onsets: Float64Array[]; offsets: Float64Array[] }[];
}

const DETECTORS: Record<Method, (setup: DetectorSetup, read: ReadAround) => Detector> = {
  trigger: (setup) => new PulseDetector(setup, footTimer(setup.sampleRate)),
  edge: (setup) => new PulseDetector(setup, halfHeightTimer(setup.sampleRate)),
  fsr: (setup) => new PressDetector(setup),
  audio: (setup) => new SoundDetector(setup),
  peak: (setup) => new PeakDetector(setup),
  impulse: (setup, read) => new PeakDetector(setup, true, impulseTimer(read, setup.sampleRate)),
  note: (setup, read) => new NoteDetector(setup, read),
};

/** V8 compiles a function that is called often just once, and one that is in a long loop many times. */
const SCAN_FRAMES = 1024;

const HIGHEST_RAISED_THRESHOLD = 0.7;

function polarityOf({ method, polarity = "auto" }: Track, level: Level): number {
  if (SOUND_METHODS.includes(method)) return 1;
  if (polarity !== "auto") return polarity === "up" ? 1 : -1;
  // A band-limited impulse swings both ways before its peak.
  if (method === "impulse") return level.high + level.low < 2 * level.rest ? -1 : 1;
  return level.polarity;
}

function whyEmpty(channel: number, { content, noise, height }: Level): string | undefined {
  if (content === "silence") return `channel ${channel} is silent`;
  if (content === "events" && (CLEAR_OF_NOISE * noise) / height < HIGHEST_RAISED_THRESHOLD) return undefined;
  return `channel ${channel} holds only noise or hum, peaking at ${decibels(height).toFixed(0)} dBFS`;
}

interface Lane {
  detection: Detection;
  setup: DetectorSetup;
  scaling: Scaling;
  detector?: Detector;
  softEvents?: SoftEvents;
  /** Why it has no events, if it turns out to have none. */
  whyNone: string;
}

function laneFor(track: Track, { levels, channels, name }: Recording, reader: RecordingReader): Lane {
  const level = levels[track.channel - 1];
  if (!level)
    throw new Error(
      `The track "${track.name}" is on channel ${track.channel}, but "${name}" has ${counted(channels, "channel")}.`,
    );
  const { sampleRate } = reader;
  const polarity = polarityOf(track, level);
  const scaling = { rest: level.rest, gain: polarity / level.height };
  const constants = constantsOf(track);
  const flaw = whyEmpty(track.channel, level);
  const whyNone = flaw
    ? `${flaw}. Check its cable, its gain and its number.`
    : `nothing on channel ${track.channel} rises through its threshold. Check its method.`;
  // Dense music is as steady in its level as noise is, so `note` tells them apart by itself.
  const goesByLevel = track.method !== "note";
  const empty = goesByLevel ? flaw !== undefined : level.content === "silence";
  let note: string | undefined;

  const least = Number(((CLEAR_OF_NOISE * level.noise) / level.height).toPrecision(2));
  if (!empty && goesByLevel && least > constants.threshold) {
    note = `The threshold of "${track.name}" was raised from ${constants.threshold} to ${least}, to clear its noise. Slow onsets are found later for it.`;
    constants.threshold = least;
    if (constants.release !== undefined && constants.release < 0)
      constants.release = Math.min(constants.release, -least);
  }
  const isPulses = track.method === "edge" || track.method === "trigger";
  if (!empty && isPulses && level.restless && (track.polarity ?? "auto") === "auto") {
    note = `The track "${track.name}" never rests, so its pulses were guessed to go ${polarity < 0 ? "down" : "up"}. If that is wrong, its onsets and offsets are swapped. Set its direction.`;
  }
  const setup = {
    release: 0,
    rearmMs: 0,
    smoothMs: 0,
    ...constants,
    sampleRate,
    frames: reader.framesOf(track.channel - 1),
    noise: level.content === "events" ? level.noise / level.height : 1,
    onsets: new FrameList(),
    offsets: new FrameList(),
  };
  const read: ReadAround = (first, count) => reader.read(track.channel - 1, first, new Float32Array(count), scaling);
  return {
    detection: {
      name: track.name,
      channel: track.channel,
      method: track.method,
      ...constants,
      inverted: !empty && polarity < 0,
      count: 0,
      ...(note && { note }),
    },
    setup,
    scaling,
    whyNone,
    ...(!empty && { detector: DETECTORS[track.method](setup, read), softEvents: new SoftEvents(setup) }),
  };
}

/** A detector looks around an event to time it, and in noise or at an end may land before the last or past the end. */
function inMs(marks: FrameList, { sampleRate, frames }: RecordingReader): Float64Array[] {
  const pages = marks.take();
  let frame = 0;
  for (const page of pages) {
    for (let i = 0; i < page.length; i++) {
      frame = clamp(page[i] ?? 0, frame, frames - 1);
      page[i] = (frame * 1000) / sampleRate;
    }
  }
  return pages;
}

function finished(lane: Lane, reader: RecordingReader): Extraction["tracks"][number] {
  const { detection, detector, softEvents, setup, whyNone } = lane;
  detector?.finish?.();
  detection.count = setup.onsets.length;
  if (detection.count === 0) detection.note = `The track "${detection.name}" has no events: ${whyNone}`;
  const onsets = inMs(setup.onsets, reader);
  for (const doubt of [detector?.doubt?.(), softEvents?.doubt(onsets)])
    if (doubt) detection.note = `${detection.note ?? ""} On the track "${detection.name}", ${doubt}`.trim();
  return { detection, onsets, offsets: inMs(setup.offsets, reader) };
}

/** Finds every track's events in one pass through the recording. */
export function extractOnsets(given: { recording: Recording; tracks: Track[] }, progress: Progress): Extraction {
  const recording = freshened(given.recording, progress);
  return RecordingReader.play(recording.files, (reader) => {
    const lanes = given.tracks.map((track) => laneFor(track, recording, reader));
    const margin = Math.ceil(MARGIN_S * reader.sampleRate);
    const x = new Float32Array(STRETCH_FRAMES + 2 * margin);
    for (let first = 0; first < reader.frames; first += STRETCH_FRAMES) {
      for (const { detection, scaling, detector, softEvents } of lanes) {
        const count = Math.min(STRETCH_FRAMES, reader.framesOf(detection.channel - 1) - first);
        if (count <= 0 || !detector) continue;
        reader.read(detection.channel - 1, first - margin, x, scaling);
        for (let from = margin; from < margin + count; from += SCAN_FRAMES) {
          const to = Math.min(from + SCAN_FRAMES, margin + count);
          detector.scan(x, from, to, first - margin);
          softEvents?.scan(x, from, to, first - margin);
        }
      }
      progress(first / reader.frames);
    }
    return { recording, tracks: lanes.map((lane) => finished(lane, reader)) };
  });
}
