/** What an experiment varies, and the trials that follow from it. */
import * as v from "valibot";
import type { MethodChoice } from "../../audio/detectors/methods";
import { upTo } from "../../base/numbers";
import { field, type Field, list, nameList, record, text, toNumber } from "../../base/schema";
import { TRIAL } from "../table/table";

export const SIZES = ["quick", "full"] as const;
export type Size = (typeof SIZES)[number];

export const MOST_TRIALS = 10_000;

export type Value = string | number;

export interface Level {
  label: string;
  value: Value;
}

export interface FactorPlan {
  name: string;
  quick: Level[];
  /** If there are none, those of the quick size. */
  full: Level[];
  /** Used at either size with real hardware, if there are any. */
  real: Level[];
  /** The message properties that take the level's value. */
  sets: string[];
  /** What a person must do to real hardware for a level, which stands in it as {level}. */
  ask: string;
}

/** A message property that depends only on the size. */
export interface ValuePlan {
  sets: string[];
  quick: string;
  full: string;
}

export interface Plan {
  factors: FactorPlan[];
  values: ValuePlan[];
  trials: Record<Size, number>;
}

export interface Trial {
  /** With the trial's own number. */
  factors: Record<string, string>;
  sets: [property: string, value: Value][];
  /** By factor: what must have been done by hand before this trial. */
  asks: Record<string, string>;
  /** A recording that was made elsewhere. */
  files?: string[];
  /** By track: its channel in that recording, where that is not the flow's own. */
  channels?: Record<string, number>;
  methods?: Record<string, MethodChoice>;
}

export const valueOf = (typed: string): Value => (Number.isNaN(toNumber(typed)) ? typed : toNumber(typed));

/** Such as "31250, 62500", "0-127", or "Snare=4.5" for a level whose label is not its value. */
function levels(label: string): Field<Level[]> {
  return field(label, 'different levels with commas between them, such as "a, b", "1-8" or "slow=30"', (given) => {
    if (typeof given !== "string" && typeof given !== "number") return undefined;
    const all = String(given)
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean)
      .flatMap((item) => {
        const [, first, last] = (/^(\d{1,4})\s*-\s*(\d{1,4})$/.exec(item) ?? []).map(Number);
        if (first !== undefined && last !== undefined && first <= last)
          return upTo(last - first + 1).map((i) => ({ label: String(first + i), value: first + i }));
        const [name = "", value = name] = item.split("=").map((part) => part.trim());
        return [{ label: name, value: valueOf(value) }];
      });
    return new Set(all.map((level) => level.label)).size === all.length && all.length <= MOST_TRIALS ? all : undefined;
  });
}

const PROPERTIES = v.optional(
  v.pipe(
    nameList("What it sets"),
    v.transform((names) => names.map((name) => name.replace(/^msg\./, ""))),
    v.check(
      (names) =>
        names.every((name) => /^[a-z]\w*(\.[a-z]\w*)*$/i.test(name) && !/\b(constructor|prototype)\b/.test(name)),
      'What a factor sets must be message properties, such as "arduino.baud".',
    ),
  ),
  "",
);

export const FACTORS: Field<FactorPlan[]> = v.pipe(
  list(
    "The factors",
    record("A factor", {
      name: v.pipe(
        text("A factor's name"),
        v.check(
          (name) => /^[^=]{1,60}$/.test(name) && ![TRIAL, "measure"].includes(name),
          'A factor needs a name of its own, other than "trial" and "measure".',
        ),
      ),
      quick: v.pipe(levels("A factor's levels"), v.minLength(1, "Each factor needs at least one level.")),
      full: v.optional(levels("A factor's full levels"), ""),
      real: v.optional(levels("A factor's levels on real hardware"), ""),
      sets: PROPERTIES,
      ask: v.optional(text("A factor's request"), ""),
    }),
    { min: 0, max: 8 },
  ),
  v.check(
    (factors) => new Set(factors.map(({ name }) => name)).size === factors.length,
    "Give each factor its own name.",
  ),
);

export const VALUES: Field<ValuePlan[]> = list(
  "The values",
  record("A value", { sets: PROPERTIES, quick: text("A quick value"), full: v.optional(text("A full value"), "") }),
  { min: 0, max: 32 },
);

function levelsOf({ quick, full, real }: FactorPlan, size: Size, isReal: boolean): Level[] {
  return isReal && real.length > 0 ? real : size === "full" && full.length > 0 ? full : quick;
}

/**
 * What must be changed by hand changes least often. Within that, each round goes through every other condition, so
 * that a slow drift falls on them all alike.
 */
export function trialsOf({ factors, values, trials }: Plan, size: Size, isReal: boolean): Trial[] {
  const rounds = {
    name: TRIAL,
    sets: [],
    ask: "",
    levels: upTo(trials[size]).map((i) => ({ label: String(i + 1), value: i + 1 })),
  };
  const axes = factors.map((factor) => ({ ...factor, levels: levelsOf(factor, size, isReal) }));
  const nested = [...axes.filter(({ ask }) => ask), rounds, ...axes.filter(({ ask }) => !ask)];
  const count = nested.reduce((product, axis) => product * axis.levels.length, 1);
  if (count > MOST_TRIALS)
    throw new Error(`The experiment has ${count} trials, and the limit is ${MOST_TRIALS}. Use fewer levels or trials.`);

  const fixed = values.flatMap(({ sets, quick, full }) =>
    sets.map((property): [string, Value] => [property, valueOf((size === "full" && full) || quick)]),
  );
  return upTo(count).map((index) => {
    let rest = index;
    const chosen = new Map(
      nested.toReversed().map((axis) => {
        const level = axis.levels[rest % axis.levels.length] ?? { label: "", value: "" };
        rest = Math.floor(rest / axis.levels.length);
        return [axis.name, level];
      }),
    );
    const all = [...axes, rounds].map((axis) => ({
      ...axis,
      level: chosen.get(axis.name) ?? { label: "", value: "" },
    }));
    const asked = all.filter(({ ask, levels: { length } }) => isReal && ask && length > 1);
    return {
      factors: Object.fromEntries(all.map(({ name, level }) => [name, level.label])),
      sets: [
        ...fixed,
        ...all.flatMap(({ sets, level }) => sets.map((property): [string, Value] => [property, level.value])),
      ],
      asks: Object.fromEntries(
        asked.map(({ name, ask, level }) => [name, ask.replaceAll("{level}", () => level.label)]),
      ),
    };
  });
}

/** Such as "baud=31250 trial=2". A recording of this name is read back as that condition. */
export const nameOfTrial = ({ factors }: Trial): string =>
  Object.entries(factors)
    .map(([name, level]) => `${name}=${level}`)
    .join(" ");
