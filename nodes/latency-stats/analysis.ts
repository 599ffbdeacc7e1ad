/** One turn of latency-stats: reads the messages, analyses them in a thread, and sends one result. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { NodeAPI } from "node-red";
import { isPairsPayload } from "../../lib/measure/pairing/messages";
import { type Evidence, resolutionOf } from "../../lib/measure/evidence/evidence";
import type { Message } from "../../lib/play/routing/timed-output";
import { type Budget, BUDGETS } from "../../lib/measure/stats/budget";
import { asPayload, type Options } from "../../lib/measure/stats/results";
import { type Stream, withFewPictures } from "../../lib/measure/stats/stream";
import { messageOf } from "../../lib/base/words";
import type { LabContext, Turn } from "../shared/lab";
import type { Parsed } from "../shared/settings";
import { factorsOf, type Read, readInput } from "./input";
import type { SETTINGS } from "./settings";
import { statusOf } from "./status";

const MESSAGES_AT_ONCE = 2000;

function budgetOf({ budget, limitMs, jitterMs, sharePercent }: Parsed<typeof SETTINGS>): Budget | undefined {
  return budget === "none"
    ? undefined
    : { ...(budget === "custom" ? { limitMs, jitterMs } : BUDGETS[budget]), sharePercent };
}

function optionsOf(settings: Parsed<typeof SETTINGS>, takes: Evidence[]): Options {
  const { groupBy, criterionMs, polling, models, varianceBy, seed } = settings;
  const resolutions = new Set(takes.flatMap((take) => resolutionOf(take) ?? []));
  const resolutionMs = settings.resolutionMs ?? (resolutions.size === 1 ? [...resolutions][0] : undefined);
  return { groupBy, criterionMs, budget: budgetOf(settings), resolutionMs, polling, models, varianceBy, seed };
}

/** With no stream to add them to, the messages stand alone. */
export type Analysis = (messages: Message[], into: Stream | undefined, turn: Turn) => Promise<void>;

export function analysisFor(RED: NodeAPI, settings: Parsed<typeof SETTINGS>, { node, reporter }: LabContext): Analysis {
  const { valueColumns, decimal, keepLast } = settings;
  const refuse = (problem: string, msg: Message): void => {
    reporter.status("red", "failed", "ring");
    reporter.error(problem, msg);
  };

  async function readAll(messages: Message[], into: Stream | undefined): Promise<(Read & { msg: Message })[]> {
    const read = [];
    for (const [index, msg] of messages.entries()) {
      if ((index + 1) % MESSAGES_AT_ONCE === 0) await nextTurn();
      try {
        const given = factorsOf(msg);
        const factors = into && isPairsPayload(msg.payload) ? into.numbered(given) : given;
        read.push({ msg, ...(await readInput(RED, msg, factors)) });
      } catch (error) {
        refuse(messageOf(error), msg);
      }
    }
    return read;
  }

  return async (messages, into, { job }) => {
    const read = await readAll(messages, into);
    if (read.length === 0) return;
    const takesWith = (added: Read[]): Evidence[] => [...(into?.takes ?? []), ...added.flatMap(({ takes }) => takes)];
    const { problems, analysed } = await job("analysing", "analyse", {
      held: into?.table,
      inputs: read.map(({ input }) => input),
      keepLast: into && keepLast,
      reading: { valueColumns, decimal },
      options: optionsOf(settings, takesWith(read)),
    });
    read.forEach(({ msg }, index) => problems[index] !== undefined && refuse(problems[index], msg));
    const accepted = read.filter((_, index) => problems[index] === undefined);
    const last = accepted.at(-1);
    if (!analysed || !last) return;

    const { table, results } = analysed;
    const evidence = withFewPictures(takesWith(accepted));
    if (into) Object.assign(into, { table, takes: evidence });
    reporter.status(results.verdict.pass === false ? "red" : "green", statusOf(results));
    node.send(Object.assign(last.msg, { payload: asPayload(results), table, evidence }));
  };
}
