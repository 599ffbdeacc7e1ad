/** What can be measured in an uploaded file, and what the operator has chosen. The page and the server share this. */
import type { Method } from "../../audio/detectors/methods";

export interface TrackView {
  name: string;
  channel: number;
  /** How its events are found, if it has any. */
  method?: Method;
  /** Where the operator has chosen one. */
  threshold?: number;
  /** Its node reads no other channel. */
  isFixed: boolean;
}

/** Stands for an experiment's id, for files that belong to none. */
export const OWN_FILES = "own files";

export const MEASURES = {
  experiment: "As this experiment does",
  tracks: "From one channel to another",
  pairs: "From each sound to the next, in pairs, on one channel",
  intervals: "The time between sounds",
  latencies: "A table, a log or labels of latencies",
  line: "MIDI bytes on a wire",
} as const;
export type Measure = keyof typeof MEASURES;

export const METHOD_WORDS: Record<Method, string> = {
  note: "Notes of real instruments",
  audio: "Sounds after silence",
  peak: "Clicks or key strikes, at their peak",
  edge: "Trigger pulses, at half height",
  trigger: "Trigger pulses, at their foot",
  fsr: "Force sensor",
  impulse: "Test impulses",
};

export const FILE_BUDGETS = {
  none: "No pass or fail",
  "1ms": "Within 1 ms",
  "10ms": "Within 10 ms, jitter 1 ms",
  sync: "Together, within ±10 ms",
} as const;

export const FILE_UNITS = {
  auto: "As the file says",
  ms: "Milliseconds",
  s: "Seconds",
  us: "Microseconds",
  ns: "Nanoseconds",
} as const;

/** Files that are not sound. A spreadsheet is among them so that it is told how to become a CSV. */
export const DATA_EXTENSIONS = ["csv", "tsv", "txt", "log", "dat", "sr", "xlsx", "xls", "ods"];

const sound = (name: string, channel: number): TrackView => ({ name, channel, method: "audio", isFixed: false });

const OWN_TRACKS: Record<Exclude<Measure, "experiment">, TrackView[]> = {
  tracks: [sound("stimulus", 1), sound("response", 2)],
  pairs: [sound("sound", 1)],
  intervals: [sound("sound", 1)],
  latencies: [],
  line: [{ name: "MIDI line", channel: 1, isFixed: false }],
};

export const usualTracks = (measure: Measure, experiments: TrackView[]): TrackView[] =>
  measure === "experiment" ? experiments : OWN_TRACKS[measure];

/** The first is the likeliest. A file that is not sound has no channels. */
export function measuresFor(channels: number, experiments: TrackView[] | undefined): Measure[] {
  if (channels === 0) return ["latencies", "line"];
  const needed = new Set(experiments?.map(({ channel }) => channel)).size;
  return [
    ...(experiments && channels >= needed ? (["experiment"] as const) : []),
    ...(channels > 1 ? (["tracks"] as const) : []),
    ...(["pairs", "intervals", "line"] as const),
  ];
}

/** For a result that nobody has named, such as "Pads: snare.wav and 3 more". */
export function resultName([first, ...rest]: { name: string; measure: Measure }[], experiment?: string): string {
  const start = experiment !== undefined && first?.measure === "experiment" ? `${experiment}: ` : "";
  return `${start}${first?.name ?? ""}${rest.length > 0 ? ` and ${rest.length} more` : ""}`;
}
