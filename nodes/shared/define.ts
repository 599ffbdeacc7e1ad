import type { Node, NodeAPI, NodeDef } from "node-red";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import type { Member } from "../../lib/play/routing/services";
import { messageOf } from "../../lib/base/words";
import type { NodeContext } from "./context";
import { InputLimit } from "./floods";
import { type Parsed, parseSettings, type Settings } from "./settings";
import { packLoaded, stageOf } from "./services";
import { Voice } from "./reporter";

export interface Behaviour extends Omit<Member, "label"> {
  /** Its input is commands, which no stop makes stale. */
  isSource?: boolean;
  /** Whatever this throws or rejects with goes to Catch nodes. */
  input?(msg: Message): Promise<void> | void;
  /** How many messages it holds. A node that says so has the queue limit at its input. */
  waiting?: () => number;
  close?(): Promise<void> | void;
}

/** A node that cannot be set up says why when the flows have started, and again for each message. */
function broken(voice: Voice, error: unknown): Behaviour {
  voice.status("red", "check settings", "ring");
  return {
    deployed: () => voice.error(messageOf(error)),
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
    const stage = stageOf(RED);
    const voice = new Voice(this, stage.clock);
    const context = { node: this, stage, voice };
    let behaviour: Behaviour;
    try {
      behaviour = build(parseSettings(settings, config), context);
    } catch (error) {
      behaviour = broken(voice, error);
    }
    const limit = behaviour.waiting && new InputLimit(context, behaviour.waiting);
    const cancel = (panic: boolean): void => {
      limit?.open();
      behaviour.cancel?.(panic);
    };
    stage.join(this.id, { ...behaviour, ...(behaviour.cancel && { cancel }), label: this.name || type });

    let closed = false;
    this.on("input", (received, _send, done) => {
      const msg = received as Message;
      // As text, so that users read the sentence alone, without "Error:" or a stack.
      const fail = (error: unknown): void => done(messageOf(error) as unknown as Error);
      try {
        const isPanic = commandWord(msg, ["panic"]) !== undefined;
        if (isPanic) stage.panic();
        const isWanted = !isPanic && !closed && (behaviour.isSource || !stage.isStraggler(this.id, msg));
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
      stage.leave(this.id);
      // Node-RED drops what a close handler throws, and a rejection that nobody takes would end it.
      const closing = new Promise<void>((resolve) => resolve(behaviour.close?.()));
      limit?.open();
      voice.close();
      void closing.catch((error: unknown) => this.error(messageOf(error))).finally(done);
    });
  });
}
