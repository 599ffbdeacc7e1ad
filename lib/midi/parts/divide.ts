/** Divides a song's events into parts. A part is what one player plays, which is not always one channel. */
import type { Steps } from "../../base/jobs/steps";
import { programName } from "../programs";
import { EVENTS_PER_STEP, type PartId, type Song, type SongPart } from "../song";
import { bassLikeness, HIGHEST_BASS_NOTE, isBassName, isBassProgram, isTuneAbove, lowLine } from "./bass-line";
import { eachInSteps, entryOf, meanPitch, type Note, overlapShare, pairingNotes } from "./notes";
import { Patches } from "./patches";
import { instrumentsOf, joined } from "./strings";
import type { Source, Voice, WrittenEvent, WrittenSong } from "./voice";

/** Fewer notes than this are no line. */
const SHORTEST_LINE = 8;
/** A part that overlaps itself less than this is one voice, however far it leaps. */
const ONE_VOICE_OVERLAP = 0.1;
/** No song for people to hear has more. Later tracks join the last voice of their channel. */
const MOST_VOICES = 512;

const idOf = ({ source, channel, isDrums }: Voice): PartId =>
  `t${source.track}${source.port > 0 ? `p${source.port}` : ""}c${channel}${isDrums ? "d" : ""}`;

const wireOf = (source: Source, channel: number): number => source.port * 16 + channel;

/** Finds the voices, and marks each note-on and note-off with its voice's own `parts`. */
function* findingVoices({ events, sources }: WrittenSong): Steps<Map<number, Voice[]>> {
  const ports = new Map<number, Patches>();
  const wires = new Map<number, Voice[]>();
  const ownPrograms = new Map<Source, number[]>();
  const held = new Map<number, Voice[]>();
  const [newPatches, newList] = [(): Patches => new Patches(), (): Voice[] => []];
  // What a later track sets at the tick of the song's first note is meant for that note too.
  const firstNoteMs = events.find(({ message }) => message.type === "noteon")?.atMs ?? 0;
  const isOpening = ({ atMs, message }: WrittenEvent): boolean => atMs <= firstNoteMs && message.type !== "noteon";
  const afterOpening = events.findIndex(({ atMs }) => atMs > firstNoteMs);
  yield* eachInSteps(afterOpening < 0 ? events : events.slice(0, afterOpening), (event, at) => {
    if (isOpening(event)) entryOf(ports, sources[at]?.port ?? 0, newPatches).follow(event.message);
  });
  let count = 0;
  yield* eachInSteps(events, (event, at) => {
    const { message } = event;
    const source = sources[at];
    if (!source) return;
    const patches = entryOf(ports, source.port, newPatches);
    if (!isOpening(event)) patches.follow(message);
    if (message.type === "programchange") entryOf(ownPrograms, source, () => [])[message.channel] = message.program;
    if (message.type !== "noteon" && message.type !== "noteoff") return;
    const { channel } = message;
    const voices = entryOf(wires, wireOf(source, channel), newList);
    const holders = entryOf(held, wireOf(source, channel) * 128 + message.note, newList);
    if (message.type === "noteoff") {
      // A synth knows nothing of tracks, so a note-off ends another track's note if its own has none.
      const own = holders.at(-1)?.source === source ? -1 : holders.findLastIndex((voice) => voice.source === source);
      event.parts = (own < 0 ? holders.pop() : holders.splice(own, 1)[0])?.parts;
      if (event.parts) return;
    }
    const isDrums = patches.isDrums(channel);
    const program = ownPrograms.get(source)?.[channel] ?? patches.program(channel);
    let voice = voices.find((other) => other.source === source && other.isDrums === isDrums);
    voice ??= count >= MOST_VOICES ? voices.at(-1) : undefined;
    if (!voice) {
      voices.push((voice = { source, channel, isDrums, program, bassNotes: 0, notes: [], parts: [] }));
      count++;
    }
    event.parts = voice.parts;
    if (message.type === "noteoff") return;
    if (holders.push(voice) > MOST_VOICES) holders.shift();
    if (!isDrums && isBassProgram(program)) voice.bassNotes++;
  });
  return wires;
}

function describe(voices: readonly Voice[], first: Voice, notes: readonly Note[], line: readonly Note[]): SongPart {
  const { source, program, isDrums } = first;
  return {
    id: idOf(first),
    name: source.name || (isDrums ? "Drums" : (programName(program) ?? "")),
    trackName: source.name,
    program,
    isDrums,
    port: source.port,
    channels: [...new Set(voices.map(({ channel }) => channel))],
    notes: notes.length,
    bassNotes: voices.reduce((sum, { bassNotes }) => sum + bassNotes, 0),
    lowestNote: notes.reduce((lowest, { pitch }) => Math.min(lowest, pitch), 127),
    highestNote: notes.reduce((highest, { pitch }) => Math.max(highest, pitch), 0),
    meanNote: meanPitch(notes),
    overlap: overlapShare(notes),
    bassLikeness: isDrums ? 0 : bassLikeness(notes, line),
  };
}

interface Instrument {
  part: SongPart;
  voices: Voice[];
  notes: Note<WrittenEvent>[];
}

/** With no bass in the song, the part that has the most of its low line gives that up as a part of its own. */
function splitOffBass(instruments: Instrument[], songLine: readonly Note[]): void {
  if (instruments.some(({ part }) => !part.isDrums && (part.bassNotes > 0 || isBassName(part.trackName)))) return;
  const [whole] = instruments.toSorted((a, b) => b.part.bassLikeness - a.part.bassLikeness);
  const first = whole?.voices[0];
  if (!whole || !first || whole.part.bassLikeness === 0 || whole.part.overlap < ONE_VOICE_OVERLAP) return;
  const line = lowLine(whole.notes);
  const inLine = new Set(line);
  const rest = whole.notes.filter((note) => !inLine.has(note));
  // In a band, a part that is mostly the low line is the bass player's. A part that is alone has the tune as well.
  const isAlone = instruments.filter(({ part }) => !part.isDrums).length === 1;
  const hasOtherVoices = rest.length > line.length || (isAlone && isTuneAbove(rest, line));
  if (line.length < SHORTEST_LINE || !hasOtherVoices) return;
  const id: PartId = `${whole.part.id}b`;
  const name = `${whole.part.name}, lowest line`;
  const part = { ...describe(whole.voices, first, line, songLine), id, name, splitFrom: whole.part.id };
  whole.part = describe(whole.voices, first, rest, songLine);
  const [upper, lower] = [[whole.part.id], [id]];
  for (const note of whole.notes) {
    note.on.parts = inLine.has(note) ? lower : upper;
    if (note.off) note.off.parts = note.on.parts;
  }
  for (const voice of whole.voices) voice.parts = [whole.part.id, id];
  instruments.splice(instruments.indexOf(whole) + 1, 0, { part, voices: [], notes: line });
}

export function* dividingIntoParts(written: WrittenSong): Steps<Song> {
  const { sources, ...song } = written;
  const isLong = song.events.length >= EVENTS_PER_STEP;
  const wires = yield* findingVoices(written);
  const byMark = new Map<unknown, Voice>([...wires.values()].flat().map((voice) => [voice.parts, voice]));
  const low: Note[] = [];
  yield* eachInSteps(yield* pairingNotes(song.events, song.durationMs, ({ parts }) => parts), (note) => {
    const voice = byMark.get(note.on.parts);
    voice?.notes.push(note);
    if (!voice?.isDrums && note.pitch <= HIGHEST_BASS_NOTE) low.push(note);
  });
  const line = lowLine(low);
  const playing = [...byMark.values()].filter(({ notes }) => notes.length > 0);
  playing.sort((a, b) => wireOf(a.source, a.channel) - wireOf(b.source, b.channel) || a.source.track - b.source.track);
  const instruments: Instrument[] = [];
  for (const voices of instrumentsOf(playing)) {
    if (isLong) yield;
    const [[first], notes] = [voices, joined(voices)];
    if (!first) continue;
    const part = describe(voices, first, notes, line);
    for (const voice of voices) voice.parts.push(part.id);
    instruments.push({ part, voices, notes });
  }
  if (isLong) yield;
  splitOffBass(instruments, line);

  // A track of nothing but settings speaks to every part on the channel.
  const sharing = new Map(
    [...wires].map(([wire, voices]) => [wire, [...new Set(voices.flatMap(({ parts }) => parts))]]),
  );
  yield* eachInSteps(song.events, (event, at) => {
    const { message } = event;
    const source = sources[at];
    if (event.parts || !source || !("channel" in message)) return;
    const wire = wireOf(source, message.channel);
    const own = wires.get(wire)?.filter((voice) => voice.source === source && voice.notes.length > 0) ?? [];
    event.parts = (own.length === 1 ? own[0]?.parts : sharing.get(wire)) ?? [];
  });
  const place = ({ port, channels: [channel = 0] }: SongPart): number => port * 16 + channel;
  return { ...song, parts: instruments.map(({ part }) => part).sort((a, b) => place(a) - place(b)) };
}
