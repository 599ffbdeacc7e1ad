/** Makes a song ready to be played by a band. */
import type { Steps } from "../../base/jobs/steps";
import { type MidiMessage, slotOf } from "../../midi/message";
import { eachInSteps, entryOf, type Note, pairingNotes } from "../../midi/parts/notes";
import { type PartId, type Song, type SongEvent } from "../../midi/song";
import { arranging } from "../player/arrange";
import type { Routing } from "../player/destinations";
import { transposedNote } from "../player/transpose";
import { type Cast, type Casting, castParts } from "./casting";
import { type Choices, readChoices } from "./choices";
import { type SampledPart, shiftFor } from "./fit";
import { type MemberSetup, playsDrums } from "./member";
import { NoteSharing } from "./note-sharing";

/** A part is judged by this many of its notes, in runs spread over the song. */
const [SAMPLE_RUNS, RUN_NOTES] = [10, 60];

/** An event, as one member plays it. */
export interface MemberEvent extends SongEvent {
  readonly to: string;
}

export interface BandArrangement {
  song: Omit<Song, "events"> & { events: readonly MemberEvent[] };
  casting: Casting;
  /** By part and then by member, where a whole part has been moved by octaves. */
  shifts: Map<PartId, Map<string, number>>;
  routing: Routing<string>;
}

function* notesByPart({ events, durationMs }: Song): Steps<Map<PartId | undefined, Note[]>> {
  const byPart = new Map<PartId | undefined, Note[]>();
  for (const note of yield* pairingNotes(events, durationMs, ({ parts }) => parts?.[0]))
    entryOf(byPart, note.on.parts?.[0], () => []).push(note);
  return byPart;
}

/** The note-ons of each part's sample, and their note-offs. Pairing all of a long song's notes takes much memory. */
function* sampledEvents({ parts, events }: Song): Steps<SongEvent[]> {
  const sampler = (notes: number): { stride: number; struck: number; held: Map<number, number> } => ({
    stride: Math.max(RUN_NOTES, Math.ceil(notes / SAMPLE_RUNS)),
    struck: 0,
    held: new Map(),
  });
  const samplers = new Map(parts.map(({ id, notes }) => [id, sampler(notes)]));
  const kept: SongEvent[] = [];
  yield* eachInSteps(events, (event) => {
    const { message } = event;
    const own = event.parts?.[0] && samplers.get(event.parts[0]);
    if (!own || (message.type !== "noteon" && message.type !== "noteoff")) return;
    const slot = slotOf(message.channel, message.note);
    const held = own.held.get(slot) ?? 0;
    if (message.type === "noteon" ? own.struck++ % own.stride >= RUN_NOTES : held === 0 && own.stride > RUN_NOTES)
      return;
    own.held.set(slot, Math.max(0, held + (message.type === "noteon" ? 1 : -1)));
    kept.push(event);
  });
  return kept;
}

function* sampling(song: Song, semitones: number): Steps<SampledPart[]> {
  const byPart = yield* notesByPart({ ...song, events: yield* sampledEvents(song) });
  return song.parts.map((part) => {
    const notes = byPart.get(part.id) ?? [];
    return {
      part,
      notes: notes.map(({ pitch, atMs, endMs }) => ({ pitch: pitch + (part.isDrums ? 0 : semitones), atMs, endMs })),
    };
  });
}

/** For the parts that are shared, who has each note-on and note-off. */
function* sharingNotes(song: Song, casting: Casting, members: readonly MemberSetup[]): Steps<Map<SongEvent, string>> {
  const owners = new Map<SongEvent, string>();
  const shared = [...casting].filter(([, { players }]) => players.length > 1);
  const byPart = shared.length > 0 ? yield* notesByPart(song) : undefined;
  for (const [part, { players }] of shared) {
    const sharing = new NoteSharing(players.flatMap((id) => members.filter((member) => member.id === id)));
    for (const note of byPart?.get(part) ?? []) {
      const { id } = sharing.place(note);
      owners.set(note.on, id);
      if (note.off) owners.set(note.off, id);
    }
    yield;
  }
  return owners;
}

function shiftsOf(
  parts: readonly SampledPart[],
  casting: Casting,
  members: readonly MemberSetup[],
): BandArrangement["shifts"] {
  const shifts: BandArrangement["shifts"] = new Map();
  for (const sampled of parts) {
    const { players = [], doublers = [] } = casting.get(sampled.part.id) ?? {};
    const whole = members.filter(({ id }) => doublers.includes(id) || (players.length === 1 && players[0] === id));
    shifts.set(
      sampled.part.id,
      new Map(whole.map((member) => [member.id, sampled.part.isDrums ? 0 : shiftFor(sampled, member)])),
    );
  }
  return shifts;
}

export function* arrangingForBand(
  written: Song,
  members: readonly MemberSetup[],
  choices: Choices,
): Steps<BandArrangement> {
  const semitones = choices.transpose ?? 0;
  const [parts, chosen] = [yield* sampling(written, semitones), readChoices(written, members, choices)];
  const casting = castParts(parts, members, chosen.parts, chosen.closed);
  const shifts = shiftsOf(parts, casting, members);

  const synths = members
    .filter((member) => member.robot.kind === "synth" && member.plays === "any")
    .map(({ id }) => id);
  const drummers = members.filter(playsDrums).map(({ id }) => id);
  const everyone = (cast?: Cast): string[] => [...(cast?.players ?? []), ...(cast?.doublers ?? [])];
  const isWith = (ids: string[], part: PartId): boolean => everyone(casting.get(part)).some((id) => ids.includes(id));
  // All that matters of the roles is that drums keep their key, and that only a synth's parts may change channel.
  const roles = {
    bass: { parts: written.parts.filter(({ id }) => !isWith(synths, id) && !isWith(drummers, id)) },
    drums: { parts: written.parts.filter(({ id }) => isWith(drummers, id)) },
    bassGuessed: false,
  };
  const { song } = yield* arranging(written, roles, semitones);
  const owners = yield* sharingNotes(song, casting, members);

  const playersOf = (own: readonly PartId[], owner?: string): string[] => [
    ...new Set(
      own.flatMap((part) => (owner ? [owner, ...(casting.get(part)?.doublers ?? [])] : everyone(casting.get(part)))),
    ),
  ];
  const known = new Map<PartId, string[]>();
  const destinationsOf = (event: SongEvent): string[] => {
    const { message, parts: own = [] } = event;
    const byChannel = "channel" in message ? chosen.channels.get(message.channel) : undefined;
    if (byChannel || !own[0]) return byChannel ?? synths;
    const owner = owners.get(event);
    return owner || own.length > 1 ? playersOf(own, owner) : entryOf(known, own[0], () => playersOf(own));
  };
  const [events, channels] = [[] as MemberEvent[], new Map(synths.map((id) => [id, new Set<number>()]))];
  // Events share their messages, and so do those that are moved by octaves.
  const movedBy = new Map<number, Map<MidiMessage, MidiMessage>>();
  const moved = (message: MidiMessage, shift: number | undefined): MidiMessage =>
    shift && "note" in message
      ? entryOf(
          entryOf(movedBy, shift, () => new Map()),
          message,
          () => ({ ...message, note: transposedNote(message.note, shift) }),
        )
      : message;
  yield* eachInSteps(song.events, (event) => {
    const { atMs, message, parts: own } = event;
    for (const to of destinationsOf(event)) {
      if (message.type === "noteon") channels.get(to)?.add(message.channel);
      events.push({ atMs, message: moved(message, own?.[0] && shifts.get(own[0])?.get(to)), parts: own, to });
    }
  });
  const resets = new Map([...channels].map(([id, used]) => [id, [...used]]));
  const routing = { destinationsOf: (event: SongEvent) => [(event as MemberEvent).to], resets };
  return { song: { ...song, events }, casting, shifts, routing };
}
