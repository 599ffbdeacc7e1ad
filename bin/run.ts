/** `tutti run`: each experiment of a flow in turn, with no browser. */
import { EventEmitter, on } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface, type Interface } from "node:readline";
import { type FlowNode, readExperiments } from "../lib/app/command/flow-file";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { RunCall } from "../lib/app/command/run-arguments";
import { plainName } from "../lib/base/file-names";
import { combineReports } from "../lib/measure/report/combine";
import { REPORT_FILES } from "../lib/measure/report/store";
import { messageOf, minutesAndSeconds } from "../lib/base/words";
import { PROGRESS_TOPIC, type SweepProgress } from "../nodes/experiment-sweep/progress";
import { type Notice, NOTICE_TOPIC } from "../nodes/latency-report/notice";
import { startHeadless } from "./headless";
import { PACKAGE_ROOT } from "./package";

type RunEvent = { progress: SweepProgress } | { report: Notice } | { failure: string };

const RESUME = "The finished trials are saved, and the same command carries on from there.";

function describe({ title, done, of, resumed, leftMs, text, simulated }: SweepProgress): string {
  const heading =
    done === resumed
      ? `${title}${simulated ? " (simulated)" : ""}${resumed > 0 ? `, resumed after ${resumed} trials` : ""}\n`
      : "";
  return `${heading}  ${done + 1}/${of} ${text}${leftMs === undefined ? "" : `, ${minutesAndSeconds(leftMs)} left`}`;
}

let reader: Interface | undefined;
let answers: AsyncIterator<string> | undefined;

async function waitForEnter(request: string): Promise<void> {
  console.log(`${request} Then press Enter.`);
  answers ??= (reader = createInterface({ input: process.stdin }))[Symbol.asyncIterator]();
  if ((await answers.next()).done)
    throw new Error(`It stopped where it needs someone to press Enter in a terminal. ${RESUME}`);
}

async function follow(events: AsyncIterator<[RunEvent]>, proceed: () => void): Promise<string> {
  let isResumable = false;
  const failure = (text: string): Error => new Error(isResumable ? `${text} ${RESUME}` : text);
  for (;;) {
    const [item] = (await events.next()).value as [RunEvent];
    if ("failure" in item) throw failure(item.failure);
    if ("report" in item) return item.report.verdict;
    const { state, text, done } = item.progress;
    isResumable = done > 0 && state !== "finished";
    if (state === "failed" || state === "cancelled") throw failure(text || "It was cancelled.");
    if (state === "running") console.log(describe(item.progress));
    if (state === "waiting") await waitForEnter(text).then(proceed);
  }
}

export async function run({ flow, out, size, only, recordings, restart, dataFolder }: RunCall): Promise<void> {
  const { nodes, sweeps: all } = readExperiments(flow, join(PACKAGE_ROOT, "flows"), only);
  // An experiment that records nothing has no wire for recordings.
  const takesRecordings = ({ wires }: FlowNode): boolean =>
    Array.isArray(wires) && Array.isArray(wires[1]) && wires[1].length > 0;
  const sweeps = recordings ? all.filter(takesRecordings) : all;
  if (sweeps.length === 0) throw new Error("No experiment in this flow analyses recordings.");
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new Error(`Cannot write to "${out}" (${messageOf(error)}). Choose another folder with --out.`, {
      cause: error,
    });
  }

  const emitter = new EventEmitter();
  const events = on(emitter, "event") as AsyncIterator<[RunEvent]>;
  const tell = (item: RunEvent): void => void emitter.emit("event", item);
  let isInterrupted = false;
  const RED = await startHeadless(nodes, dataFolder ?? out, {
    warning(text) {
      if (!isInterrupted) console.log(`  warning: ${text}`);
    },
    error: (failure) => tell({ failure }),
    notice(topic, data) {
      if (topic.startsWith(PROGRESS_TOPIC)) tell({ progress: data as SweepProgress });
      if (topic === NOTICE_TOPIC) tell({ report: data as Notice });
    },
  });
  // The flows are then stopped, which stops the boards and closes the recording. A closed terminal sends SIGHUP.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) {
    process.once(signal, () => {
      isInterrupted = true;
      reader?.close();
      tell({ failure: "Interrupted." });
    });
  }

  try {
    const folders = sweeps.map(({ name }, index) =>
      sweeps.length > 1 ? join(out, `${index + 1} ${plainName(String(name))}`.trim()) : out,
    );
    for (const [index, { id }] of sweeps.entries()) {
      const send = (msg: object): void => RED.nodes.getNode(id)?.receive(msg);
      send({ payload: restart ? "restart" : "start", size, recordings, folder: folders[index] });
      console.log(await follow(events, () => send({ payload: "continue" })));
    }
    if (sweeps.length > 1) combineReports(folders, out);
    console.log(`The report is ${join(out, REPORT_FILES.report)}`);
  } finally {
    // The node that spoke last is still ending its turn.
    await nextTurn();
    await RED.stop();
    process.stdin.destroy();
  }
}
