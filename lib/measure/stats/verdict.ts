import { figure } from "../../base/words";
import type { Verdict } from "../verdict";
import { type Budget, describeBudget } from "./budget";
import type { GroupSummary } from "./results";

/** Such as "total, baud 31250". */
export function labelOf({ measure, factors }: Pick<GroupSummary, "measure" | "factors">, withMeasure = true): string {
  return [
    ...(withMeasure ? [measure] : []),
    ...Object.entries(factors).map(([name, level]) => `${name} ${level || "blank"}`),
  ].join(", ");
}

function inBrief({ n, mean, sd, unit }: GroupSummary): string {
  return mean === null
    ? "no values"
    : `mean ${figure(mean)} ${unit}${sd === null ? "" : `, SD ${figure(sd)}`}, n = ${n}`;
}

export function verdictOf(groups: GroupSummary[], budget: Budget | undefined, simulated: boolean): Verdict {
  const judged = groups.filter((group) => group.budget);
  const failed = judged.filter((group) => group.budget?.pass === false).length;
  const pass = failed > 0 ? false : judged.length > 0 && judged.every((group) => group.budget?.pass) ? true : null;
  const inMs = groups.filter(({ unit }) => unit === "ms");
  const [only] = inMs.length === 1 ? inMs : [];
  const means = inMs.flatMap(({ mean }) => mean ?? []);
  const span =
    means.length > 0 ? `means from ${figure(Math.min(...means))} to ${figure(Math.max(...means))} ms` : "no values";

  const facts = only ? `${only.budget ? `${only.budget.text}; ` : ""}${inBrief(only)}` : span;
  const count =
    only || !budget || judged.length === 0
      ? ""
      : `${failed > 0 ? `${failed} of ${judged.length} groups miss` : `${judged.filter((group) => group.budget?.pass).length} of ${judged.length} groups keep`} the budget of ${describeBudget(budget)}; `;
  const word = pass === null ? "" : pass ? "Pass: " : "Fail: ";
  const sentence = `${word}${count}${facts}.`;
  const polled = inMs.filter(({ polling }) => polling?.multimodal);
  const which = only
    ? ""
    : `: ${polled.length > 3 ? `${polled.length} groups` : polled.map((group) => labelOf(group, false) || group.measure).join("; ")}`;
  const humps = polled.length > 0 ? ` Several humps, as from polling${which}.` : "";
  return {
    pass,
    text: `${simulated ? "Simulated. " : ""}${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}${humps}`,
  };
}
