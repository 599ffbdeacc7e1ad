/** What a column is for, going by its name. */
import { type Unit, unitIn } from "./cells";
import { MEASURE, TRIAL } from "./table";

export type Role = "value" | "time" | "event" | "simulated" | "ignored" | typeof MEASURE | typeof TRIAL | "factor";

/** How trials.csv ends. Whatever comes before these is a factor, whatever it is called. */
export const TRIALS_COLUMNS = ["event", "timeMs", MEASURE, "latency", "simulated"];

export const isTrialsHeader = (names: string[]): boolean =>
  TRIALS_COLUMNS.every((name, i) => names.at(i - TRIALS_COLUMNS.length) === name);

const ROLES: [RegExp, Role][] = [
  [/^(latency|latencies|delay|asynchrony|value|payload|lag)$/, "value"],
  [/^time$/, "time"],
  [/^(event|index)$/, "event"],
  [/^simulated$/, "simulated"],
  [/^(|id|row|#|status|units?|timestamp|notes?|comments?|remarks?|unnamed: \d+)$/, "ignored"],
  [/^measure$/, MEASURE],
  [/^(trial|repetition)$/, TRIAL],
];

/** "Latency (ms)", "latency_ms" and "latencyMs" are all a latency in ms. */
export function splitName(name: string): { stem: string; unit?: Unit } {
  const words = name
    .slice(0, 100)
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[([]second[)\]]/, " s")
    .split(/[\s_.()[\]/]+/)
    .filter(Boolean);
  const unit = unitIn(words.at(-1) ?? "");
  if (!unit) return { stem: words.join(" ") };
  return { stem: words.slice(0, words.at(-2) === "in" ? -2 : -1).join(" ") || "latency", unit };
}

export function roleOf(name: string): Role {
  const { stem } = splitName(name);
  return ROLES.find(([pattern]) => pattern.test(stem))?.[1] ?? "factor";
}

export const isSameName = (a: string, b: string): boolean =>
  a.toLowerCase() === b.toLowerCase() ||
  (splitName(a).stem === splitName(b).stem && !(splitName(a).unit && splitName(b).unit));
