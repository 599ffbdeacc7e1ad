/** A measure is a named difference between two edges of a stimulus and its responses. */
import * as v from "valibot";
import { choice, type Field, list, record, text } from "../../base/schema";
import { counted } from "../../base/words";

export const EDGES = ["onset", "offset"] as const;
export const PRESETS = ["onsets", "schultz", "pad", "module", "custom"] as const;
export type Preset = (typeof PRESETS)[number];

export interface Measure {
  name: string;
  from: string;
  fromEdge: (typeof EDGES)[number];
  to: string;
  toEdge: (typeof EDGES)[number];
}

const named = (label: string): Field<string> => v.pipe(text(label), v.nonEmpty(`${label} must not be blank.`));

export const MEASURES: Field<Measure[]> = v.pipe(
  list(
    "The measures",
    record("A measure", {
      name: named("A measure's name"),
      from: named("A measure's first track"),
      fromEdge: v.optional(choice("An edge", EDGES), "onset"),
      to: named("A measure's second track"),
      toEdge: v.optional(choice("An edge", EDGES), "onset"),
    }),
    { min: 0, max: 64 },
  ),
  v.check((all) => new Set(all.map(({ name }) => name)).size === all.length, "Give each measure its own name."),
);

const between = (name: string, from: string, to: string): Measure => ({
  name,
  from,
  fromEdge: "onset",
  to,
  toEdge: "onset",
});

/** Presets take the tracks in their order, whatever they are called. The first is the stimulus. */
export function measuresFor(preset: Preset, custom: Measure[], tracks: string[]): Measure[] {
  if (preset === "custom") {
    if (custom.length === 0) throw new Error("No measure is listed. Add one, or choose a preset.");
    const unknown = custom.flatMap(({ from, to }) => [from, to]).find((name) => !tracks.includes(name));
    if (unknown === undefined) return custom;
    throw new Error(
      `A measure needs the track "${unknown}", but the tracks are ${tracks.map((name) => `"${name}"`).join(", ")}.`,
    );
  }
  const [first = "", second = "", third = ""] = tracks;
  const needed = preset === "pad" ? 3 : 2;
  if (tracks.length < needed) {
    throw new Error(
      `These measures need ${needed} tracks, but onset-extract gave ${counted(tracks.length, "track")}. Give it one for the stimulus, and one for each response.`,
    );
  }
  switch (preset) {
    case "onsets":
      return tracks.slice(1).map((to) => between(tracks.length === 2 ? "latency" : `${first} to ${to}`, first, to));
    case "schultz":
      return [
        { ...between("send", first, first), toEdge: "offset" },
        { ...between("transit", first, second), fromEdge: "offset" },
        { ...between("read", second, second), toEdge: "offset" },
        { ...between("total", first, second), toEdge: "offset" },
      ];
    case "pad":
      return [
        between("sensor to audio", first, second),
        between("sensor to MIDI", first, third),
        between("MIDI to audio", third, second),
      ];
    case "module":
      return [{ ...between("latency", first, second), fromEdge: "offset" }];
  }
}

/** What onset-pair does when nothing is set. */
export const plainPairing = (tracks: string[]): { measures: Measure[]; baselineMs: number; dropFirst: boolean } => ({
  measures: measuresFor("onsets", [], tracks),
  baselineMs: 0,
  dropFirst: false,
});

const IN_SAMPLES = " (samples)";

/** Wright's extra latency is the one measure that is not in ms. Its name says so, in a CSV file too. */
export const extraName = (measure: string): string => `${measure === "latency" ? "" : `${measure} `}extra${IN_SAMPLES}`;

export const unitOf = (measure: string): "ms" | "samples" => (measure.endsWith(IN_SAMPLES) ? "samples" : "ms");
