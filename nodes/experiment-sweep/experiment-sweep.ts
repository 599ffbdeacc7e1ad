import { randomUUID } from "node:crypto";
import type { NodeAPI } from "node-red";
import { nameOfTrial, type Trial } from "../../lib/measure/experiments/plan";
import { setupOf } from "../../lib/measure/experiments/setup";
import type { RunFolder } from "../../lib/measure/experiments/store";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { isRecord, messageOf } from "../../lib/base/words";
import { Cancelled, defineLabNode } from "../shared/lab";
import { type Deployed, follow, labEvents, reportStores, sweeps } from "../shared/lab-events";
import { checkJson, editorRoute } from "../shared/routes";
import { begin, type Begun, isAnalysis } from "./begin";
import { Equipment } from "./equipment";
import { configsOf } from "./flows";
import { PROGRESS_TOPIC, type SweepProgress } from "./progress";
import { SETTINGS } from "./settings";
import { COLOURS, statusOf } from "./status";
import { resultOf, trialMessage } from "./trials";

const DEAF = "The sound card is simulated, so it cannot hear the real devices. Choose a live one in the audio device.";
/** In the place of a trial's ticket, when the wait for quiet is over. */
const QUIET = "quiet";
const SAME_FAULT_MS = 1000;

export = (RED: NodeAPI): void => {
  let told = { text: "", atMs: -Infinity };
  /** One pulled cable reaches every sweep on every tab that uses its port. */
  const isFresh = (text: string, atMs: number): boolean => {
    if (text === told.text && atMs - told.atMs < SAME_FAULT_MS) return false;
    told = { text, atMs };
    return true;
  };

  editorRoute(RED, "post", "sweep/continue", "experiment-sweep.write", ({ query, body }) => {
    checkJson(body);
    const id = query("node");
    if (sweeps.has(id)) RED.nodes.getNode(id).receive({ payload: "continue" });
    return {};
  });

  defineLabNode(RED, "experiment-sweep", SETTINGS, (settings, context) => {
    const { node, services, reporter, inTurn, cancelOnward } = context;
    const title = settings.name || "Experiment";
    const baseline = settings.baseline ?? undefined;
    if (baseline && !settings.factors.some(({ name }) => name === baseline.factor))
      throw new Error(`The baseline names "${baseline.factor}", which is not a factor.`);
    const { factors, values, quickTrials, fullTrials } = settings;
    const plan = { title, factors, values, trials: { quick: quickTrials, full: fullTrials } };
    const entry: Deployed = { plan };
    sweeps.set(node.id, entry);
    let current: Begun | undefined;
    /** A run is finished only once its report is saved, so that after a kill the report can still be made. */
    let unreported: RunFolder | undefined;
    let awaited: { ticket: string; trial: Trial } | "person" | "consent" | "quiet" | undefined;
    let equipment: Equipment | undefined;
    let cancelWait: (() => void) | undefined;

    function tell({ run, purpose, simulated }: Begun, state: SweepProgress["state"], text: string): void {
      const { done, resumed, leftMs } = run;
      const progress: SweepProgress = {
        node: node.id,
        title,
        purpose,
        state,
        done,
        of: run.trials.length,
        resumed,
        leftMs,
        text,
        simulated,
      };
      reporter.status(COLOURS[state], statusOf(progress), state === "running" || state === "finished" ? "dot" : "ring");
      // Kept while it waits, so that an editor that is opened later asks too.
      RED.comms.publish(`${PROGRESS_TOPIC}/${node.id}`, progress, state === "waiting");
      entry.progress = current && progress;
      labEvents.emit("progress", progress);
      node.send([null, null, null, { topic: "progress", payload: progress }]);
    }

    function end(state: "finished" | "cancelled" | "failed", text = ""): void {
      const ended = current;
      [current, awaited] = [undefined, undefined];
      cancelWait?.();
      if (state === "failed") cancelOnward();
      equipment?.release();
      if (ended) tell(ended, state, text);
    }

    async function proceed(begun: Begun): Promise<void> {
      const step = begun.run.next();
      if (step.kind === "ask") {
        awaited = "person";
        tell(begun, "waiting", step.text);
      } else if (step.kind === "trial") {
        const ticket = randomUUID();
        awaited = { ticket, trial: step.trial };
        tell(begun, "running", nameOfTrial(step.trial));
        const trial = trialMessage(RED, step.trial, step.index, begun.run.folder, ticket);
        node.send(step.trial.files ? [null, trial] : [trial]);
      } else {
        awaited = undefined;
        if (begun.purpose === "check") end("finished");
        else await gather(begun);
      }
    }

    /** A run that plays and records needs its devices to itself. */
    async function start(msg: Message): Promise<void> {
      equipment = isAnalysis(msg) ? undefined : new Equipment(RED, context, title);
      if (commandWord(msg, ["restart"])) settle();
      current = begin(RED, settings, context, msg, plan);
      const question = msg.interrupt === true ? undefined : equipment?.question();
      if (question === undefined) return takeEquipment(current);
      awaited = "consent";
      tell(current, "waiting", question);
    }

    async function takeEquipment(begun: Begun): Promise<void> {
      const waitMs = equipment?.take() ?? 0;
      if (waitMs === 0) return proceed(begun);
      awaited = "quiet";
      tell(begun, "running", "waiting for the instruments to fall silent");
      cancelWait = services.clock.setTimer(services.clock.nowMs() + waitMs, () => node.receive({ sweep: QUIET }));
    }

    function gather({ run, msg, about }: Begun): Promise<void> {
      return inTurn(async ({ job }) => {
        const { table, evidence } = await job("gathering", "gather", {
          folder: run.folder.path,
          trials: run.trials.length,
          baseline,
        });
        if ([...services.wiring.downstream(node.id)].some((id) => reportStores.has(id))) unreported = run.folder;
        else run.folder.finish();
        end("finished");
        node.send([null, null, { ...msg, topic: title, payload: table, evidence: [about, ...evidence] }]);
      });
    }

    async function obey(msg: Message): Promise<void> {
      const trial = typeof awaited === "object" && msg.sweep === awaited.ticket ? awaited.trial : undefined;
      if (isRecord(msg.error)) {
        // A Catch node brings the errors of a trial. It also keeps errors out of the log, so they are told here.
        if (trial) {
          const { isDeaf } = setupOf(configsOf(RED), services.wiring.downstream(node.id), null);
          const why = isDeaf ? `${DEAF} ${String(msg.error.message)}` : String(msg.error.message);
          node.warn(`"${title}" stopped. ${why} Put that right and start it again, and it carries on.`);
          end("failed", why);
        } else if (msg.sweep === undefined || (isRecord(msg.error.source) && msg.error.source.id === node.id)) {
          if (isFresh(String(msg.error.message), services.clock.nowMs())) node.warn(String(msg.error.message));
          labEvents.emit("trouble", node.id, String(msg.error.message));
        }
      } else if (msg.sweep === QUIET) {
        if (current && awaited === "quiet") await proceed(current);
      } else if (msg.sweep !== undefined) {
        if (!trial || !current) return;
        current.run.record(resultOf(msg, trial, current.simulated));
        await proceed(current);
      } else if (current) {
        if (awaited === "person") await proceed(current);
        // A second click on Start is no consent.
        else if (awaited === "consent" && commandWord(msg, ["continue"])) await takeEquipment(current);
        else if (awaited === "consent") tell(current, "waiting", equipment?.question() ?? "The music has stopped.");
        else node.warn(`"${title}" is already running. Cancel it first.`);
      } else if (!commandWord(msg, ["continue"])) {
        await start(msg);
      }
    }

    function settle(): void {
      const folder = unreported;
      unreported = undefined;
      folder?.finish();
    }

    const unfollow = follow({
      report(reportNode) {
        if (services.wiring.downstream(node.id).has(reportNode)) settle();
      },
    });
    node.on("close", () => {
      unfollow();
      sweeps.delete(node.id);
      labEvents.emit("closed", node.id);
    });

    return {
      stopsOnPanic: true,
      awaitsOthers: true,
      async input(msg) {
        try {
          await obey(msg);
        } catch (error) {
          if (!(error instanceof Cancelled)) end("failed", messageOf(error));
          throw error;
        }
      },
      abandon() {
        if (!current) return;
        end("cancelled");
        cancelOnward();
      },
    };
  });
};
