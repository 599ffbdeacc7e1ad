/** Works out the run that a message asks for. */
import { statSync } from "node:fs";
import type { NodeAPI } from "node-red";
import { trialsFrom } from "../../lib/measure/experiments/named-recordings";
import { outlineOf, type SweepPlan } from "../../lib/measure/experiments/outline";
import type { Trial } from "../../lib/measure/experiments/plan";
import type { Purpose } from "../../lib/measure/experiments/progress";
import { Run } from "../../lib/measure/experiments/run";
import { setupOf } from "../../lib/measure/experiments/setup";
import { RunFolder, UnsavedRun } from "../../lib/measure/experiments/store";
import { TAKES, trialsOfTakes } from "../../lib/measure/experiments/stated-takes";
import { type Evidence, remark } from "../../lib/measure/evidence/evidence";
import { parse, text } from "../../lib/base/schema";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { counted } from "../../lib/base/words";
import type { NodeContext } from "../shared/context";
import { recordingStore } from "../shared/recordings";
import type { Parsed } from "../shared/settings";
import { configsOf, runStore } from "./flows";
import { SETTINGS } from "./settings";

export interface Begun {
  run: Run;
  purpose: Purpose;
  /** The message that began it, whose properties go on with the results. */
  msg: Message;
  simulated: boolean;
  /** For the report. */
  about: Evidence;
}

/** Whether a message asks for recordings made elsewhere to be analysed, so that nothing is played. */
export const isAnalysis = (msg: Message): boolean =>
  !commandWord(msg, ["check"]) &&
  (msg.takes !== undefined || msg.recordings !== undefined || commandWord(msg, ["analyse", "analyze"]) !== undefined);

/** The recordings made elsewhere that a message asks to have analysed, if it does. */
function recorded(
  RED: NodeAPI,
  msg: Message,
  { factors, title }: SweepPlan,
  folder: string,
): { trials: Trial[]; notes: string[] } | undefined {
  const store = recordingStore(RED);
  if (msg.takes !== undefined) {
    const takes = parse(TAKES, msg.takes).map((take) => ({ ...take, files: take.files.map((f) => store.locate(f)) }));
    return { trials: trialsOfTakes(takes, factors), notes: [] };
  }
  if (!isAnalysis(msg)) return undefined;
  return trialsFrom(store.locate(parse(text("msg.recordings"), msg.recordings ?? (folder || title))), factors);
}

export function begin(
  RED: NodeAPI,
  settings: Parsed<typeof SETTINGS>,
  { node, services }: NodeContext,
  msg: Message,
  plan: SweepPlan,
): Begun {
  const [configs, onward, store] = [configsOf(RED), services.wiring.downstream(node.id), runStore(RED)];
  const { isReal, isDeaf, simulatedParts } = setupOf(configs, onward, null);
  const simulated = !isReal || isDeaf;
  if (commandWord(msg, ["check"])) {
    const first = outlineOf(plan, "quick", configs, onward).trials.slice(0, 1);
    const run = new Run(first, new UnsavedRun("Level checks"), services.clock);
    return { run, purpose: "check", msg, simulated, about: remark({}) };
  }
  const runOf = (trials: Trial[], fingerprint: string): Run => {
    const earlier = commandWord(msg, ["restart"]) ? undefined : RunFolder.unfinished(store).get(fingerprint);
    return new Run(trials, earlier ?? RunFolder.create(store, plan.title, fingerprint, new Date()), services.clock);
  };

  const supplied = recorded(RED, msg, plan, settings.recordings);
  if (supplied) {
    const { trials, notes } = supplied;
    const stamps = trials.flatMap(({ files = [] }) => files.map((file) => statSync(file).mtimeMs));
    const run = runOf(trials, setupOf(configs, onward, [plan.title, trials, stamps]).fingerprint);
    const method = `${counted(trials.length, "recording")} made elsewhere ${trials.length === 1 ? "was" : "were"} analysed.`;
    return { run, purpose: "analysis", msg, simulated: false, about: remark({ method, warnings: notes }) };
  }

  const size = commandWord(msg, ["quick", "full"]) ?? parse(SETTINGS.size.field, msg.size ?? settings.size);
  const { trials, fingerprint } = outlineOf(plan, size, configs, onward);
  const sized = plan.values.map(
    ({ sets, quick, full }) => `${sets.join(" and ")} ${(size === "full" && full) || quick}`,
  );
  const method = `The experiment ran at its ${size} size: ${counted(plan.trials[size], "trial")} of each condition${sized.length > 0 ? `, with ${sized.join(", ")}` : ""}.`;
  const warnings =
    isReal && simulatedParts.length > 0
      ? [`Part of the set-up was simulated, and neither heard nor played real gear: ${simulatedParts.join(", ")}.`]
      : [];
  return { run: runOf(trials, fingerprint), purpose: size, msg, simulated, about: remark({ method, warnings }) };
}
