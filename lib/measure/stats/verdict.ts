import { counted, figure } from "../../base/words";
import type { Doubt, Verdict } from "../verdict";
import { type Budget, describeBudget } from "./budget";
import { labelOf } from "./labels";
import type { Outliers } from "./outliers";
import { describePolling } from "./polling-verdict";
import type { GroupSummary } from "./results";

export { labelOf };

function inBrief({ n, mean, sd, unit }: GroupSummary): string {
  return mean === null
    ? "no values"
    : `mean ${figure(mean)} ${unit}${sd === null ? "" : `, SD ${figure(sd)}`}, n = ${n}`;
}

export function describeOutliers({ count, without: { mean, sd } }: Outliers): string {
  const [lie, them] = count === 1 ? ["lies", "it"] : ["lie", "them"];
  return `${counted(count, "value")} ${lie} far from the rest; without ${them} the mean is ${figure(mean)} ms, SD ${figure(sd)}.`;
}

export function verdictOf(
  groups: GroupSummary[],
  budget: Budget | undefined,
  simulated: boolean,
  doubts: Doubt[] = [],
): Verdict {
  const judged = groups.filter((group) => group.budget);
  const failed = judged.filter((group) => group.budget?.pass === false).length;
  const pass = failed > 0 ? false : judged.length > 0 && judged.every((group) => group.budget?.pass) ? true : null;
  const inMs = groups.filter(({ unit }) => unit === "ms");
  const [only] = inMs.length === 1 ? inMs : [];
  const means = inMs.flatMap(({ mean }) => mean ?? []);
  const span =
    means.length > 0 ? `means from ${figure(Math.min(...means))} to ${figure(Math.max(...means))} ms` : "no values";

  const label = simulated ? "Simulated. " : "";
  const flagged = inMs.filter(({ outliers }) => outliers).length;
  const far = only?.outliers
    ? ` ${describeOutliers(only.outliers)}`
    : flagged > 0
      ? ` Values lie far from the rest in ${counted(flagged, "group")}.`
      : "";
  if (doubts.length > 0) {
    const asked = doubts.filter(({ kind }, i) => doubts.findIndex((other) => other.kind === kind) === i);
    const read = `As read: ${only ? inBrief(only) : span}.`;
    return { pass: null, text: `${label}No verdict. ${asked.map(({ text }) => text).join(" ")} ${read}${far}` };
  }

  const facts = only ? `${only.budget ? `${only.budget.text}; ` : ""}${inBrief(only)}` : span;
  const count =
    only || !budget || judged.length === 0
      ? ""
      : `${failed > 0 ? `${failed} of ${judged.length} groups miss` : `${judged.filter((group) => group.budget?.pass).length} of ${judged.length} groups keep`} the budget of ${describeBudget(budget)}; `;
  const word = pass === null ? "" : pass ? "Pass: " : "Fail: ";
  const sentence = `${word}${count}${facts}.`;
  const polled = describePolling(inMs)
    .map((found) => ` ${found}`)
    .join("");
  return {
    pass,
    text: `${label}${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}${far}${polled}`,
  };
}
