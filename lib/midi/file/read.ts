/** Standard MIDI Files, formats 0 and 1. Karaoke (.kar) files are the same format, and .rmi files wrap it in RIFF. */
import { atOnce, type Steps } from "../../base/jobs/steps";
import { messageOf } from "../../base/words";
import { ByteReader } from "./byte-reader";
import { merge, Timeline } from "./merge";
import { Track } from "./track";
import type { MidiMessage } from "../message";
import { dividingIntoParts } from "../parts/divide";
import type { Song } from "../song";

export const SONG_LIMIT_BYTES = 4 * 2 ** 20;

const CHUNK_HEADER_BYTES = 8;

function unwrapRiff(bytes: Buffer): Buffer {
  if (bytes.toString("latin1", 0, 4) !== "RIFF" || bytes.toString("latin1", 8, 12) !== "RMID") return bytes;
  for (let at = 12; at + CHUNK_HEADER_BYTES <= bytes.length;) {
    const [start, length] = [at + CHUNK_HEADER_BYTES, bytes.readUInt32LE(at + 4)];
    if (bytes.toString("latin1", at, at + 4) === "data") return bytes.subarray(start, start + length);
    at = start + length + (length % 2);
  }
  throw new Error("its RIFF wrapper holds no MIDI data.");
}

function findTracks(file: ByteReader, promised: number, timeline: Timeline): Track[] {
  const tracks: Track[] = [];
  const known = new Map<number, MidiMessage>();
  while (tracks.length < promised) {
    if (file.remaining < CHUNK_HEADER_BYTES) throw file.fault(`ends after ${tracks.length} of ${promised} tracks`);
    const [tag, length] = [file.tag(), file.unsigned(4)];
    const body = file.take(Math.min(length, file.remaining));
    // Unknown chunks are skipped (SMF 1.0).
    if (tag !== "MTrk") continue;
    const reader = new ByteReader(body, `track ${tracks.length + 1}`);
    tracks.push(new Track(tracks.length + 1, reader, body.length < length, timeline, known));
  }
  return tracks;
}

/** Gives the length of a tick at a tempo. With SMPTE division, ticks are parts of a frame and tempo has no say. */
function tickLength(division: number): (microsPerBeat: number) => number {
  const isSmpte = division >= 0x8000;
  const ticks = isSmpte ? division & 0xff : division;
  if (ticks === 0) throw new Error("its header gives no ticks per beat or frame.");
  if (!isSmpte) return (microsPerBeat) => microsPerBeat / 1000 / ticks;
  const frames = 256 - (division >> 8);
  // 29 stands for drop-frame time code, which runs at 29.97 frames a second.
  return () => 1000 / (frames === 29 ? 30_000 / 1001 : frames) / ticks;
}

function nameSources(tracks: Track[]): void {
  for (const [place, { name, instrumentName, channels, sources }] of tracks.entries()) {
    // The first track's name is the song's (SMF 1.0). Programs that give it a single part name it after that.
    if (place === 0 && channels.size > 1) continue;
    for (const source of sources.values()) source.name = name || instrumentName;
  }
}

function* parse(name: string, bytes: Buffer): Steps<Song> {
  const file = new ByteReader(unwrapRiff(bytes), "it");
  if (file.remaining < 4 || file.tag() !== "MThd") {
    throw new Error("it is not a MIDI file. Choose a .mid, .kar or .rmi file.");
  }
  const header = new ByteReader(file.take(file.unsigned(4)), "its header");
  const [format, trackCount, division] = [header.unsigned(2), header.unsigned(2), header.unsigned(2)];
  if (format > 1) throw new Error(`it is a format ${format} MIDI file. Export it as format 0 or 1.`);
  const timeline = new Timeline(tickLength(division));
  const tracks = findTracks(file, trackCount, timeline);
  yield* merge(tracks);
  const durationMs = timeline.timeOf(tracks.reduce((last, { tick }) => Math.max(last, tick), 0));
  nameSources(tracks);
  const { events, sources, bars } = timeline;
  return yield* dividingIntoParts({ name, durationMs, events, sources, paces: bars.paces });
}

export function checkSongSize(name: string, bytes: Uint8Array): void {
  if (bytes.length > SONG_LIMIT_BYTES)
    throw new Error(`Cannot play "${name}": it is larger than the limit of ${SONG_LIMIT_BYTES / 2 ** 20} MB.`);
}

export function* readingSong(name: string, bytes: Uint8Array): Steps<Song> {
  checkSongSize(name, bytes);
  try {
    // A copy, because its sender may change the bytes between two steps.
    return yield* parse(name, Buffer.from(bytes));
  } catch (error) {
    throw new Error(`Cannot play "${name}": ${messageOf(error)}`, { cause: error });
  }
}

export const readSong = (name: string, bytes: Uint8Array): Song => atOnce(readingSong(name, bytes));
