/** Listens to a whole recording. */
import { RecordingReader, STRETCH_FRAMES } from "../../audio/recordings/reader";
import type { Recording } from "../../audio/recordings/recording";
import { freshened } from "../../audio/recordings/survey";
import type { Progress } from "../../base/jobs/progress";
import { groupBy } from "../../base/lists";
import { upTo } from "../../base/numbers";
import { counted } from "../../base/words";
import { clearerInput } from "./clearer-input";
import { Listener } from "./listener";
import { type ExpectedNote, type Hearing, type Placement, type Reason, REASONS } from "./notes";
import { cannotBeCounted, distrustOf, type HeardInstrument, heardShare } from "./trust";

export const MOST_NOTES = 200_000;
/** So much of a take is enough to tell whether an instrument is on another input. */
const PROBED_MS = 44_000;
const MOST_PROBED_INPUTS = 8;

export interface NamedPlacement extends Placement {
  /** As a sentence calls the instrument. */
  name: string;
}

export interface TakeListening<Note extends ExpectedNote> {
  recording: Recording;
  notes: Note[];
  placements: NamedPlacement[];
  apartMs?: number;
}

export interface HeardTake<Note extends ExpectedNote = ExpectedNote> {
  recording: Recording;
  /** One for each note, in their order. */
  hearings: Hearing<Note>[];
  instruments: HeardInstrument<Note>[];
  /** Why its times must not be used. Empty if they may. */
  distrust: string[];
  warnings: string[];
}

const soundFor = ({ isPitched }: Placement): HeardInstrument["sound"] => (isPitched ? "pitched" : "unpitched");

function hear<Note extends ExpectedNote>(
  reader: RecordingReader,
  { notes, placements, apartMs }: TakeListening<Note>,
  frames: number,
  progress?: Progress,
): HeardInstrument<Note>[] {
  const listener = new Listener<Note>({ sampleRate: reader.sampleRate, placements, apartMs });
  listener.expect(notes.toSorted((a, b) => a.atMs - b.atMs));
  const blocks = upTo(reader.channels).map((input) =>
    placements.some((placement) => placement.input === input) ? new Float32Array(STRETCH_FRAMES) : undefined,
  );
  const answers: Hearing<Note>[][] = [];
  for (let first = 0; first < frames; first += STRETCH_FRAMES) {
    const count = Math.min(STRETCH_FRAMES, frames - first);
    const some = listener.push(
      blocks.map((block, input) => block && reader.read(input, first, block.subarray(0, count))),
    );
    if (some.length > 0) answers.push(some);
    progress?.(first / frames);
  }
  const hearings = groupBy([...answers, listener.finish()].flat(), ({ expected }) => expected.channel);
  return placements.map((placement) => ({
    ...placement,
    sound: listener.soundOf(placement.channel),
    hearings: hearings.get(placement.channel) ?? [],
  }));
}

/** Tries the instruments that were not heard on each other input, all at once. */
function seekElsewhere<Note extends ExpectedNote>(
  reader: RecordingReader,
  listening: TakeListening<Note>,
  instruments: HeardInstrument<Note>[],
): void {
  const frames = Math.min(reader.frames, Math.round((PROBED_MS * reader.sampleRate) / 1000));
  for (const input of upTo(Math.min(reader.channels, MOST_PROBED_INPUTS))) {
    // On another drum's input, any drum would be heard.
    const hasDrums = instruments.some((one) => one.input === input && one.sound === "unpitched" && !one.isPitched);
    const suspects = instruments.filter(
      (one) =>
        one.input !== input &&
        one.otherInput === undefined &&
        one.sound !== soundFor(one) &&
        (one.isPitched || !hasDrums),
    );
    if (suspects.length === 0 || listening.recording.levels[input]?.content === "silence") continue;
    const placements = instruments
      .map((one) => (suspects.includes(one) ? { ...one, input } : one))
      .filter((one) => one.input === input);
    const notes = listening.notes.filter((note) => placements.some(({ channel }) => channel === note.channel));
    for (const there of hear(reader, { ...listening, notes, placements }, frames)) {
      const suspect = suspects.find(({ channel }) => channel === there.channel);
      if (suspect && there.sound === soundFor(there) && heardShare(there.hearings) >= 0.7) suspect.otherInput = input;
    }
  }
}

function withdraw(hearings: Hearing[], reason: Reason): void {
  for (const hearing of hearings) Object.assign(hearing, { heardMs: null, reason });
}

function check({ recording, notes, placements }: TakeListening<ExpectedNote>): void {
  if (notes.length > MOST_NOTES) throw new Error(`There are more than ${MOST_NOTES} notes, which is the limit.`);
  const astray = placements.find(({ input }) => input >= recording.channels);
  if (astray) {
    throw new Error(
      `There is no input ${astray.input + 1} for ${astray.name}: "${recording.name}" has ${counted(recording.channels, "channel")}.`,
    );
  }
}

export function listenToTake<Note extends ExpectedNote>(
  given: TakeListening<Note>,
  progress: Progress,
): HeardTake<Note> {
  const listening = { ...given, recording: freshened(given.recording, progress) };
  const { recording, notes } = listening;
  check(listening);
  return RecordingReader.play(recording.files, (reader) => {
    const instruments = hear(reader, listening, reader.frames, progress);
    seekElsewhere(reader, listening, instruments);
    for (const instrument of instruments) {
      if (instrument.sound === "pitched") instrument.otherInput = clearerInput(reader, instrument, instruments);
      if (instrument.otherInput !== undefined) withdraw(instrument.hearings, REASONS.wrongInput);
    }
    const all = instruments.flatMap(({ hearings }) => hearings);
    if (instruments.every(({ hearings }) => cannotBeCounted(hearings))) withdraw(all, REASONS.uncounted);

    const answers = new Map(all.map((hearing) => [hearing.expected, hearing]));
    // What a recording's own warnings say of its channels is said of each instrument, and only of those in use.
    const ofFile = recording.warnings.filter((text) => !/^Channel \d+ is (silent|clipped)/.test(text));
    return {
      recording,
      hearings: notes.flatMap((note) => answers.get(note) ?? []),
      instruments,
      distrust: [...new Set(instruments.flatMap((one) => distrustOf(one, recording, reader.stepOf(one.input))))],
      warnings: ofFile,
    };
  });
}
