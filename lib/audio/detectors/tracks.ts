/** A track is a channel with a name and a way to find its events. */
import * as v from "valibot";
import { choice, field, type Field, list, number, optional, record } from "../../base/schema";
import { quote } from "../../base/words";
import { constantsOf, METHODS, POLARITIES, type Track } from "./methods";
import { MOST_CHANNELS } from "../formats/wav";

export * from "./methods";

const TRACK: Field<Track> = record("A track", {
  name: field("A track's name", "1 to 60 characters", (value) => {
    const name = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
    return name.length > 0 && name.length <= 60 ? name : undefined;
  }),
  channel: number("A track's channel", { min: 1, max: MOST_CHANNELS, whole: true }),
  method: choice("A track's method", METHODS),
  threshold: optional(number("A threshold", { min: 0.0001, max: 0.99 })),
  release: optional(number("A release level", { min: -0.99, max: 0.99 })),
  rearmMs: optional(number("A rearm time", { min: 0.1, max: 60_000 })),
  smoothMs: optional(number("A running maximum's length", { min: 0, max: 1000 })),
  polarity: optional(choice("A track's direction", POLARITIES)),
});

const repeated = (tracks: Track[]): Track | undefined =>
  tracks.find(({ name }, index) => tracks.findIndex((other) => other.name === name) < index);

function neverReleases(track: Track): boolean {
  const { threshold, release = -1 } = constantsOf(track);
  return release >= threshold;
}

export const TRACKS: Field<Track[]> = v.pipe(
  list("The tracks", TRACK, { min: 1, max: MOST_CHANNELS }),
  v.check(
    (tracks) => !repeated(tracks),
    ({ input }) => `Two tracks are called ${quote(repeated(input)?.name)}. Give each its own name.`,
  ),
  v.check((tracks) => !tracks.some(neverReleases), "A track's release level must be below its threshold."),
);
