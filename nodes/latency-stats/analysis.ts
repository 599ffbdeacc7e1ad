/** One turn of latency-stats: reads the messages, analyses them in a thread, and sends one result. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { NodeAPI } from "node-red";
import { plainPairing } from "../../lib/measure/pairing/measures";
import { isEventsPayload, isPairsPayload } from "../../lib/measure/pairing/messages";
import { type Evidence, resolutionOf } from "../../lib/measure/evidence/evidence";
import type { PairedTake } from "../../lib/measure/evidence/pair-take";
import type { Message } from "../../lib/play/routing/timed-output";
import { type Budget, BUDGETS } from "../../lib/measure/stats/budget";
import { asPayload, type Options } from "../../lib/measure/stats/results";
import { type Stream, withFewPictures } from "../../lib/measure/stats/stream";
import { messageOf } from "../../lib/base/words";
import type { LabContext, Turn } from "../shared/lab";
import { pairEvents } from "../shared/pair-events";
import type { Parsed } from "../shared/settings";
import { factorsOf, type Read, readInput } from "./input";
import type { SETTINGS } from "./settings";
import { colourOf, statusOf } from "./status";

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

  async function pairInPlace(msg: Message, turn: Turn): Promise<void> {
    const { payload, pairs, evidence } = await pairEvents(msg, plainPairing, turn);
    for (const warning of pairs.warnings) node.warn(warning);
    Object.assign(msg, { payload, evidence: [evidence] });
  }

  async function readAll(
    messages: Message[],
    into: Stream | undefined,
    turn: Turn,
  ): Promise<(Read & { msg: Message })[]> {
    const read = [];
    for (const [index, msg] of messages.entries()) {
      if ((index + 1) % MESSAGES_AT_ONCE === 0) await nextTurn();
      try {
        const given = factorsOf(msg);
        if (isEventsPayload(msg.payload)) await pairInPlace(msg, turn);
        const factors = into && isPairsPayload(msg.payload) ? into.numbered(given) : given;
        read.push({ msg, ...(await readInput(RED, msg, factors, settings.unit)) });
      } catch (error) {
        if (turn.signal.aborted) throw error;
        refuse(messageOf(error), msg);
      }
    }
    return read;
  }

  return async (messages, into, turn) => {
    const read = await readAll(messages, into, turn);
    if (read.length === 0) return;
    const takesWith = (added: Read[]): Evidence[] => [...(into?.takes ?? []), ...added.flatMap(({ takes }) => takes)];
    const takes = takesWith(read);
    const { problems, analysed } = await turn.job("analysing", "analyse", {
      held: into?.table,
      inputs: read.map(({ input }) => input),
      keepLast: into && keepLast,
      reading: { valueColumns, decimal },
      options: optionsOf(settings, takes),
      doubts: [...(into?.doubts ?? []), ...takes.flatMap(({ doubts }: PairedTake) => doubts ?? [])],
      isEitherWay: settings.budget === "sync",
      mayBeEarly: !["1ms", "10ms"].includes(settings.budget) || takes.some(({ pairing }) => pairing),
    });
    read.forEach(({ msg }, index) => problems[index] !== undefined && refuse(problems[index], msg));
    const accepted = read.filter((_, index) => problems[index] === undefined);
    const last = accepted.at(-1);
    if (!analysed || !last) return;

    const { table, results } = analysed;
    const evidence = withFewPictures(takesWith(accepted));
    if (into) Object.assign(into, { table, takes: evidence, doubts: results.doubts ?? [] });
    reporter.status(colourOf(results), statusOf(results));
    for (const { text } of results.doubts ?? []) node.warn(text);
    node.send(Object.assign(last.msg, { payload: asPayload(results), table, evidence }));
  };
}
