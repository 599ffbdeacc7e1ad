import { sum } from "../../lib/base/numbers";
import { shortCount } from "../../lib/base/words";
import { labelled } from "../shared/lab";

const LONGEST_STATUS = 19;

/** Such as "20 + 360 events", or as much of that as there is room for. */
export function statusOf(counts: number[], simulated: boolean): string {
  const [each, all] = [counts.map(shortCount).join(" + "), shortCount(sum(counts))];
  const noun = each === "1" ? "event" : "events";
  const choices = [`${each} ${noun}`, each, `${all} ${noun}`].map((text) => labelled(simulated, text));
  return choices.find(({ length }) => length <= LONGEST_STATUS) ?? labelled(simulated, all);
}
