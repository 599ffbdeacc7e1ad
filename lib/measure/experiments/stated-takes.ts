/** Recordings whose condition and channels are stated, where `named-recordings.ts` goes by their names. */
import * as v from "valibot";
import { type MethodChoice, METHODS } from "../../audio/detectors/methods";
import { MOST_CHANNELS } from "../../audio/formats/wav";
import { choice, type Field, list, number, optional, record, text, toNumber } from "../../base/schema";
import { TRIAL } from "../table/table";
import { quote } from "../../base/words";
import { knownLevels, UNKNOWN } from "./named-recordings";
import { type FactorPlan, MOST_TRIALS, type Trial, type Value } from "./plan";

const LONGEST_LEVEL = 60;

export interface StatedTake {
  files: string[];
  /** By factor: its level. */
  factors: Record<string, string>;
  /** By track: its channel, from 1. */
  channels: Record<string, number>;
  /** By track: how its events are found, where that is not the flow's way. */
  methods?: Record<string, MethodChoice>;
}

export const CHANNELS: Field<StatedTake["channels"]> = v.record(
  v.string(),
  number("A track's channel", { min: 1, max: MOST_CHANNELS, whole: true }),
  "The channels must be an object that gives a channel for each track's name.",
);

export const TRACK_METHODS: Field<Record<string, MethodChoice>> = v.record(
  v.string(),
  record("A track's method", {
    method: choice("A track's method", METHODS),
    threshold: optional(number("A threshold", { min: 0.0001, max: 0.99 })),
  }),
  "The methods must be an object that gives a method for each track's name.",
);

export const CONDITION: Field<StatedTake["factors"]> = v.record(
  v.string(),
  v.pipe(text("A level"), v.maxLength(LONGEST_LEVEL, `A level must be no longer than ${LONGEST_LEVEL} characters.`)),
  "The condition must be an object that gives a level for each factor's name.",
);

export const TAKES: Field<StatedTake[]> = list(
  "The takes",
  record("A take", {
    files: list("A take's files", text("A file"), { min: 1, max: MOST_CHANNELS }),
    factors: v.optional(CONDITION, {}),
    channels: v.optional(CHANNELS, {}),
    methods: v.optional(TRACK_METHODS),
  }),
  { min: 1, max: MOST_TRIALS },
);

/** A new level that is not a number is only a label. As a value, it could name a file or a device. */
function levelOf(factor: FactorPlan, said: string): { label: string; value?: Value } {
  const known = knownLevels(factor).find(({ label }) => label.toLowerCase() === said.toLowerCase());
  return known ?? { label: said || UNKNOWN, ...(Number.isFinite(toNumber(said)) && { value: toNumber(said) }) };
}

export function trialsOfTakes(takes: StatedTake[], factors: FactorPlan[]): Trial[] {
  const counts = new Map<string, number>();
  return takes.map(({ files, channels, methods, factors: stated }) => {
    const said = new Map(Object.entries(stated));
    const stray = [...said.keys()].find((name) => !factors.some((factor) => factor.name === name));
    if (stray !== undefined) throw new Error(`This experiment has no factor called ${quote(stray)}.`);
    const levels = factors.map((factor) => ({ ...factor, ...levelOf(factor, said.get(factor.name) ?? "") }));
    const condition = Object.fromEntries(levels.map(({ name, label }) => [name, label]));
    const key = JSON.stringify(condition);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return {
      factors: { ...condition, [TRIAL]: String(counts.get(key)) },
      sets: levels.flatMap(({ sets, value }) =>
        value === undefined ? [] : sets.map((property): [string, Value] => [property, value]),
      ),
      asks: {},
      files,
      channels,
      methods,
    };
  });
}
