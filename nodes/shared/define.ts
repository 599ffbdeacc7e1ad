import type { Node, NodeAPI, NodeDef } from "node-red";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import type { PlayingNode } from "../../lib/play/routing/services";
import { messageOf } from "../../lib/base/words";
import type { NodeContext } from "./context";
import { tellOfError } from "./errors";
import { InputLimit } from "./floods";
import { type Parsed, parseSettings, type Settings } from "./settings";
import { packLoaded, servicesOf } from "./services";
import { Reporter } from "./reporter";

export interface Behaviour extends Omit<PlayingNode, "label"> {
  /** Its input is commands, which no stop makes stale. */
  isSource?: boolean;
  /** Whatever this throws or rejects with goes to Catch nodes. */
  input?(msg: Message): Promise<void> | void;
  /** How many messages it holds. A node that says so has the queue limit at its input. */
  waiting?: () => number;
  close?(): Promise<void> | void;
}

/** A node that cannot be set up says why when the flows have started, and again for each message. */
function broken(reporter: Reporter, error: unknown): Behaviour {
  reporter.status("red", "check settings", "ring");
  return {
    deployed: () => reporter.error(messageOf(error)),
    input() {
      throw error;
    },
  };
}

/** Registers a node type, with what all of them share: settings, errors, panic, and a clean close. */
export function defineNode<S extends Settings>(
  RED: NodeAPI,
  type: string,
  settings: S,
  build: (settings: Parsed<S>, context: NodeContext) => Behaviour,
): void {
  packLoaded();
  RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    const services = servicesOf(RED);
    const reporter = new Reporter(this, services.clock);
    const context = { node: this, services, reporter };
    let behaviour: Behaviour;
    try {
      behaviour = build(parseSettings(settings, config), context);
    } catch (error) {
      behaviour = broken(reporter, error);
    }
    const limit = behaviour.waiting && new InputLimit(context, behaviour.waiting);
    const cancel = (panic: boolean): void => {
      limit?.open();
      behaviour.cancel?.(panic);
    };
    services.join(this.id, { ...behaviour, ...(behaviour.cancel && { cancel }), label: this.name || type });

    let closed = false;
    this.on("input", (received, _send, done) => {
      const msg = received as Message;
      // As text, so that users read the sentence alone, without "Error:" or a stack.
      const fail = (error: unknown): void => {
        tellOfError(this, messageOf(error));
        done(messageOf(error) as unknown as Error);
      };
      try {
        const isPanic = commandWord(msg, ["panic"]) !== undefined;
        if (isPanic) services.panic();
        const isWanted = !isPanic && !closed && (behaviour.isSource || !services.isStraggler(this.id, msg));
        const admitted = isWanted && (limit ? limit.sift(msg) : msg);
        const working = admitted ? behaviour.input?.(admitted) : undefined;
        if (working) working.then(() => done(), fail);
        else done();
      } catch (error) {
        fail(error);
      }
    });

    this.on("close", (done: () => void) => {
      closed = true;
      services.leave(this.id);
      // Node-RED drops what a close handler throws, and a rejection that nobody takes would end it.
      const closing = new Promise<void>((resolve) => resolve(behaviour.close?.()));
      limit?.open();
      reporter.close();
      void closing.catch((error: unknown) => this.error(messageOf(error))).finally(done);
    });
  });
}
