/** Whether anything polls, in words, from both tests: the dip, and the steps at which responses arrive. */
import { counted } from "../../base/words";
import { conditionOf } from "../table/plain-words";
import { labelOf } from "./labels";
import type { GroupSummary } from "./results";

const MOST_NAMED = 3;

/** By the one level that sets them apart, if there is one, such as "device A". */
function which(some: GroupSummary[], all: GroupSummary[]): string {
  if (all.length === 1) return "";
  const setsApart = ([name, level]: [string, string]): boolean =>
    all.every((group) => (group.factors[name] === level) === some.includes(group));
  const shared = Object.entries(some[0]?.factors ?? {}).find(setsApart);
  if (shared) return `: ${conditionOf(...shared)}`;
  const isOneMeasure = all.every(({ measure }) => measure === all[0]?.measure);
  const names = some.map((group) => labelOf(group, !isOneMeasure) || group.measure);
  return `: ${some.length > MOST_NAMED ? counted(some.length, "group") : names.join("; ")}`;
}

/** A sentence for each sign of polling that was found. */
export function describePolling(groups: GroupSummary[]): string[] {
  const periodOf = ({ pollPeriodMs }: GroupSummary): number => Number(pollPeriodMs?.toPrecision(2) ?? 0);
  const humped = groups.filter(({ polling }) => polling?.multimodal);
  const periods = [...new Set(groups.map(periodOf))].filter(Boolean).map((periodMs) => {
    const polled = groups.filter((group) => periodOf(group) === periodMs);
    return `Responses come only at steps of ${periodMs} ms, as from polling${which(polled, groups)}.`;
  });
  return [...(humped.length > 0 ? [`Several humps, as from polling${which(humped, groups)}.`] : []), ...periods];
}

/** Nothing, if no group could be tested, or if nobody asked and none was found. */
export function pollingVerdict(groups: GroupSummary[]): string | undefined {
  const isTested = ({ polling, pollPeriodMs }: GroupSummary): boolean =>
    pollPeriodMs !== undefined || polling?.verdict.startsWith("too few") === false;
  const inMs = groups.filter(({ unit }) => unit === "ms");
  const tested = inMs.filter(isTested);
  if (!tested.some(({ polling, pollPeriodMs }) => polling ?? pollPeriodMs)) return undefined;
  // A tool that sends at each reply keeps step with the polls, and its latencies are then one hump.
  const limit = tested.every(({ binMs }) => binMs) ? ", as far as a histogram can show" : "";
  const clear = tested.filter(({ polling, pollPeriodMs }) => !polling?.multimodal && !pollPeriodMs).length;
  const untested = inMs.length - tested.length;
  return [
    ...describePolling(inMs),
    clear > 0 && `No sign of polling${clear < inMs.length ? ` in ${counted(clear, "group")}` : ""}${limit}.`,
    untested > 0 && `${counted(untested, "group")} could not be tested.`,
  ]
    .filter(Boolean)
    .join(" ");
}
