/** Chooses the places in a take where a bad detection would show: its extremes and its faults. */
import type { Recording } from "../../audio/recordings/recording";
import { RecordingReader } from "../../audio/recordings/reader";
import type { Method } from "../../audio/detectors/tracks";
import { extent, median, sorted, steps } from "../../base/numbers";
import { unitOf } from "../pairing/measures";
import type { Events, Pairs } from "../pairing/pair";
import type { View } from "./evidence";
import { cutStrips, type Lane } from "./strips";

const COLUMNS = { whole: 700, wide: 460, close: 200 };
const CLOSE_UP_MS: Record<Method, number> = {
  trigger: 0.25,
  edge: 0.25,
  fsr: 2,
  audio: 3,
  peak: 5,
  impulse: 2,
  note: 10,
};
const SHOWN_FAULTS = 2;

interface Wired {
  name: string;
  channel: number;
  method?: Method;
}

interface Moment {
  title: string;
  /** By track: the event to look at closely, or where one was due. */
  atMs: Map<string, number>;
}

/** When each track answered a stimulus, or would have at its usual latency. */
function timetable(tracks: Events[], { timeMs, matches }: Pairs): (event: number) => Map<string, number> {
  const columns = tracks.flatMap(({ name, onsets }, index): [string, Float64Array][] => {
    const answers = matches.get(name)?.answers;
    if (!answers) return index === 0 ? [[name, timeMs]] : [];
    let lagMs =
      median(
        timeMs
          .map((atMs, i) => (onsets[answers[i] ?? -1] ?? NaN) - atMs)
          .filter((lag) => !Number.isNaN(lag))
          .subarray(0, 9),
      ) || 0;
    return [[name, timeMs.map((atMs, i) => atMs + (lagMs = (onsets[answers[i] ?? -1] ?? atMs + lagMs) - atMs))]];
  });
  return (event) => new Map(columns.map(([name, times]) => [name, times[event] ?? 0]));
}

function momentsOf(pairs: Pairs, timesAt: (event: number) => Map<string, number>): Moment[] {
  const titles = new Map<number, string>();
  const show = (event: number, title: string): void => {
    if (event >= 0 && !titles.has(event)) titles.set(event, `Event ${event + pairs.firstEvent}: ${title}`);
  };
  for (const [name, { answers }] of pairs.matches) {
    for (
      let shown = 0, at = answers.indexOf(-1);
      at >= 0 && shown < SHOWN_FAULTS;
      shown++, at = answers.indexOf(-1, at + 1)
    )
      show(at, `"${name}" is missing`);
  }
  const widest = [...pairs.measures]
    .map(([name, values]) => ({ name, values, ends: extent(values) }))
    .filter(({ ends }) => !Number.isNaN(ends[0]))
    .sort((a, b) => b.ends[1] - b.ends[0] - (a.ends[1] - a.ends[0]))
    .find(({ name }) => unitOf(name) === "ms");
  if (widest) {
    const { name, values, ends } = widest;
    const present = sorted(values.filter((value) => !Number.isNaN(value)));
    const middle = present[present.length >> 1] ?? NaN;
    for (const [value, word] of [
      [middle, "the median"],
      [ends[1], "the longest"],
      [ends[0], "the shortest"],
    ] as const) {
      show(values.indexOf(value), `${word} ${name}, ${value.toFixed(3)} ms`);
    }
  }
  const extras = [...pairs.matches].flatMap(([name, { doubledMs, strayMs }]) =>
    [
      { times: doubledMs, word: "doubled" },
      { times: strayMs, word: "stray" },
    ].flatMap(({ times, word }) =>
      times.slice(0, 1).map((atMs) => ({ title: `A ${word} event on "${name}"`, atMs: new Map([[name, atMs]]) })),
    ),
  );
  return [...[...titles].map(([event, title]) => ({ title, atMs: timesAt(event) })), ...extras];
}

export function viewsOf(recording: Recording, detections: Wired[], tracks: Events[], pairs?: Pairs): View[] {
  const timesAt = pairs && timetable(tracks, pairs);
  const lanes = tracks.flatMap(({ name, onsets, offsets }) => {
    const detection = detections.find((one) => one.name === name);
    const level = detection && recording.levels[detection.channel - 1];
    if (!level) return [];
    const found = pairs?.matches.get(name);
    const missedMs: number[] = [];
    found?.answers.forEach((answer, event) => answer < 0 && missedMs.push(timesAt?.(event).get(name) ?? 0));
    const faults = sorted([...missedMs, ...(found?.doubledMs ?? []), ...(found?.strayMs ?? [])]);
    const isInstant = detection.method === "peak" || detection.method === "impulse";
    const lane: Lane = {
      channel: detection.channel - 1,
      level,
      onsets,
      offsets: isInstant ? new Float64Array() : offsets,
      faults,
    };
    return [{ ...lane, name, closeMs: CLOSE_UP_MS[detection.method ?? "audio"] }];
  });
  if (lanes.length === 0) return [];
  const intervalMs = median(steps(pairs?.timeMs ?? [])) || 100;

  return RecordingReader.play(recording.files, (reader) => {
    const view = (title: string, fromMs: number, toMs: number, columns: number, atMs?: Map<string, number>): View => ({
      title,
      tracks: cutStrips(reader, lanes, { fromMs, toMs, columns }).flatMap((wide, index) => {
        const lane = lanes[index];
        if (!lane) return [];
        const at = atMs?.get(lane.name);
        const [close] =
          at === undefined
            ? []
            : cutStrips(reader, [lane], { fromMs: at - lane.closeMs, toMs: at + lane.closeMs, columns: COLUMNS.close });
        return [{ name: lane.name, wide, ...(close && { close }) }];
      }),
    });
    const moments = pairs && timesAt ? momentsOf(pairs, timesAt) : [];
    return [
      view("The whole recording", 0, recording.durationMs, COLUMNS.whole),
      ...moments.map(({ title, atMs }) => {
        const [first, last] = extent([...atMs.values()]);
        const aroundMs = atMs.size === 1 ? intervalMs : Math.max(last - first, Math.min(intervalMs / 4, 20));
        return view(title, first - aroundMs * (atMs.size === 1 ? 1 : 0.5), last + aroundMs, COLUMNS.wide, atMs);
      }),
    ];
  });
}
