/** The ways to find events. They are apart from the schema of a track, which the working thread need not load. */

export const METHODS = ["trigger", "edge", "fsr", "audio", "peak", "impulse", "note"] as const;
export type Method = (typeof METHODS)[number];

/** Thresholds are shares of the channel's height. */
export interface Constants {
  threshold: number;
  release: number;
  rearmMs: number;
  smoothMs: number;
}

/** Those of `trigger`, `fsr` and `audio` are Schultz's, but for the rearm time of `audio`. */
export const CONSTANTS: Record<Method, Partial<Constants> & { threshold: number }> = {
  trigger: { threshold: 0.2, release: 0.015 },
  edge: { threshold: 0.2, release: 0.015 },
  fsr: { threshold: 0.02, release: -0.02, rearmMs: 60 },
  audio: { threshold: 0.1, smoothMs: 1, rearmMs: 15 },
  peak: { threshold: 0.1, rearmMs: 50 },
  impulse: { threshold: 0.3, rearmMs: 20 },
  note: { threshold: 0.01, rearmMs: 30 },
};

/** A sound swings both ways, so these methods take no direction. */
export const SOUND_METHODS: readonly string[] = ["audio", "peak", "note"] satisfies Method[];

export const POLARITIES = ["auto", "up", "down"] as const;

export interface Track extends Partial<Constants> {
  name: string;
  /** From 1. */
  channel: number;
  method: Method;
  polarity?: (typeof POLARITIES)[number];
}

export type MethodChoice = Pick<Track, "method" | "threshold">;

/** A track's own constants were chosen for its own method, so another method goes without them. */
export function withMethod(track: Track, choice?: MethodChoice): Track {
  if (!choice) return track;
  const { name, channel, polarity } = track;
  const { method, threshold } = choice;
  const kept = method === track.method ? track : { name, channel, method, ...(polarity && { polarity }) };
  if (threshold === undefined) return kept;
  const { release } = constantsOf(kept);
  return { ...kept, threshold, ...(release !== undefined && release >= threshold && { release: threshold / 2 }) };
}

/** The constants that a track's method uses, with the track's own in place of the defaults. */
export function constantsOf(track: Track): Partial<Constants> & { threshold: number } {
  const defaults = CONSTANTS[track.method];
  const own = Object.keys(defaults).flatMap((key) => {
    const value = track[key as keyof Constants];
    return value === undefined ? [] : [[key, value] as const];
  });
  return { ...defaults, ...Object.fromEntries(own) };
}
