/** All that a browser may ask. Whatever else it sends is dropped here. */
import * as v from "valibot";
import { MOST_CHANNELS } from "../../audio/formats/wav";
import { SIZES } from "../../measure/experiments/plan";
import { CHANNELS, CONDITION, TRACK_METHODS } from "../../measure/experiments/stated-takes";
import { choice, type Field, list, number, text } from "../../base/schema";
import { FILE_BUDGETS, FILE_UNITS, MEASURES } from "./take-choices";

const ID = v.pipe(text("An id"), v.maxLength(200, "An id is too long."));
const SIZE = choice("The size", SIZES);
const NAME = v.pipe(text("The name"), v.maxLength(100, "A name must be no longer than 100 characters."));

const oneOf = <K extends string>(label: string, choices: Record<K, string>): v.OptionalSchema<Field<K>, undefined> =>
  v.optional(choice(label, Object.keys(choices) as K[]));

const action = <const A extends string, E extends v.ObjectEntries>(
  name: A,
  entries: E,
): v.ObjectSchema<E & { action: v.LiteralSchema<A, undefined> }, string> =>
  v.object({ ...entries, action: v.literal(name) }, `The request to ${name} is not complete.`);

export const REQUEST = v.variant(
  "action",
  [
    action("hello", {}),
    action("run", { experiment: ID, size: SIZE }),
    action("resume", { experiment: ID, size: SIZE }),
    action("check", { experiment: ID }),
    action("cancel", { experiment: ID }),
    action("continue", { experiment: ID, done: number("The trial", { min: 0, max: 1e6, whole: true }) }),
    action("add", { experiment: ID, uploads: list("The files", ID, { min: 1, max: MOST_CHANNELS }) }),
    action("remove", { take: ID }),
    action("assign", {
      take: ID,
      measure: oneOf("What to measure", MEASURES),
      unit: oneOf("The unit", FILE_UNITS),
      channels: v.optional(CHANNELS),
      methods: v.optional(TRACK_METHODS),
      condition: v.optional(CONDITION),
    }),
    action("analyse", { experiment: ID, name: v.optional(NAME), budget: oneOf("The budget", FILE_BUDGETS) }),
    action("apply", { calibration: ID }),
    action("undo", { calibration: ID }),
  ],
  "The lab does not know that request.",
);

export type Request = v.InferOutput<typeof REQUEST>;
export type Assignment = Omit<Extract<Request, { action: "assign" }>, "action" | "take">;
