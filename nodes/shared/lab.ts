/** What the latency lab's nodes share: work off the event loop, in turn, with progress and a way to cancel. */
import type { NodeAPI } from "node-red";
import type { InputOf, JobName, ResultOf } from "../../lib/app/jobs/registry";
import { TaskQueue } from "../../lib/base/jobs/queue";
import { runJob } from "../../lib/app/jobs/run";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { isRecord } from "../../lib/base/words";
import type { NodeContext } from "./context";
import { defineNode } from "./define";
import type { Parsed, Settings } from "./settings";

export interface Turn {
  signal: AbortSignal;
  /** `doing` is the status meanwhile, such as "reading". */
  job: <N extends JobName>(doing: string, name: N, input: InputOf<N>) => Promise<ResultOf<N>>;
}

export interface LabContext extends NodeContext {
  /** Runs `task` when those before it are done. */
  inTurn: (task: (turn: Turn) => Promise<void>) => Promise<void>;
  /** Cancels this node and every lab node that it feeds. */
  cancelOnward: () => void;
  /** Tells of a result: green, or yellow with a warning for each of `warnings`. */
  finished: (status: string, warnings?: string[]) => void;
}

export interface LabBehaviour {
  /** It makes hardware play, so a panic cancels it. */
  stopsOnPanic?: boolean;
  /** It waits for messages to come back to it, so it is cancelled when a node on their way closes. */
  awaitsOthers?: boolean;
  input(msg: Message): Promise<void>;
  /** Ends what is going on outside the node's turns. */
  abandon?(): Promise<void> | void;
}

export class Cancelled extends Error {}

/** Some errors bring a few words for the status. */
const briefOf = (error: unknown): string =>
  isRecord(error) && typeof error.brief === "string" ? error.brief : "failed";

const cancellers = new Map<string, { cancel: () => void; awaitsOthers: boolean }>();

export function defineLabNode<S extends Settings>(
  RED: NodeAPI,
  type: string,
  settings: S,
  build: (settings: Parsed<S>, context: LabContext) => LabBehaviour,
): void {
  defineNode(RED, type, settings, (parsed, context) => {
    const { node, services, reporter } = context;
    const queue = new TaskQueue();
    const cancelOnward = (): void => {
      for (const id of services.wiring.downstream(node.id)) cancellers.get(id)?.cancel();
    };
    const behaviour = build(parsed, {
      ...context,
      cancelOnward,
      inTurn: (task) =>
        queue.add((signal) =>
          task({
            signal,
            job(doing, name, input) {
              reporter.status("blue", doing);
              return runJob(name, input, {
                signal,
                progress: (share) => reporter.status("blue", `${doing} ${Math.floor(100 * share)}%`),
              });
            },
          }),
        ),
      finished(status, warnings = []) {
        for (const warning of warnings) node.warn(warning);
        reporter.status(warnings.length > 0 ? "yellow" : "green", status);
      },
    });
    const cancel = async (): Promise<void> => {
      await Promise.all([behaviour.abandon?.(), queue.cancel(new Cancelled())]);
    };
    cancellers.set(node.id, { cancel: () => void cancel(), awaitsOthers: behaviour.awaitsOthers ?? false });
    node.status({});
    let isClosed = false;

    return {
      isSource: true,
      ...(behaviour.stopsOnPanic && {
        cancel(panic: boolean) {
          if (panic) void cancel();
        },
      }),
      async input(msg) {
        if (commandWord(msg, ["cancel"])) {
          cancelOnward();
          return;
        }
        try {
          await behaviour.input(msg);
        } catch (error) {
          if (!isClosed)
            reporter.status(
              error instanceof Cancelled ? "grey" : "red",
              error instanceof Cancelled ? "cancelled" : briefOf(error),
              "ring",
            );
          if (!(error instanceof Cancelled)) throw error;
        }
      },
      close() {
        isClosed = true;
        cancellers.delete(node.id);
        if (queue.size > 0) node.warn("Work in progress was stopped by a deploy or a shutdown. Send it again.");
        for (const id of services.wiring.downstream(node.id)) {
          const other = cancellers.get(id);
          if (other?.awaitsOthers) other.cancel();
        }
        return cancel();
      },
    };
  });
}

/** A status that says "simulated" whenever it is, in the room that there is. */
export const labelled = (simulated: boolean, status: string): string => (simulated ? `simulated: ${status}` : status);

export const warningsIn = ({ warnings }: Message): string[] =>
  Array.isArray(warnings) ? warnings.filter((one) => typeof one === "string") : [];

/** Warnings travel with a trial, so that its report has them. */
export function withWarnings(msg: Message, more: string[]): Message {
  return more.length > 0 ? Object.assign(msg, { warnings: [...warningsIn(msg), ...more] }) : msg;
}
