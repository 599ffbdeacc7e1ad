/** The bass, drums and synth of a show that is wired to them by six outputs of its own. */
import type { Node, NodeAPI } from "node-red";
import type { Device, Member } from "../../lib/app/show/outputs";
import { type MidiMessage, silencesChannel } from "../../lib/midi/message";
import { type Command, StringPlanner } from "../../lib/play/instruments/string-planner";
import type { PlayMode } from "../../lib/play/routing/metadata";
import type { StringRobotSetup } from "../../lib/play/rehearsal/show-setup";
import { MECHBASS, withoutMoveTimes } from "../../lib/profiles/string-profile";
import { defaultNameOf, messageFor, readingOf } from "../shared/band";
import { Chain } from "../shared/chain";
import type { NodeContext } from "../shared/context";

export const WIRED_OUTPUTS = 6;
export const WIRED = ["bass", "drums", "synth"] as const;
export type Wired = (typeof WIRED)[number];

/** The output for each way of playing. */
const OUTPUTS: Record<Wired, Record<PlayMode, number>> = {
  bass: { together: 0, live: 1, direct: 2 },
  drums: { together: 3, live: 3, direct: 3 },
  synth: { together: 4, live: 5, direct: 5 },
};

export const wiresOf = (node: Node): string[][] => (node as Node & { wires?: string[][] }).wires ?? [];

/** With no dispatcher on the way, a note still needs a string. */
class StringChooser {
  private readonly planner: StringPlanner;

  constructor({ profile, stringsOff }: StringRobotSetup) {
    this.planner = new StringPlanner(withoutMoveTimes(profile), { stringsOff });
  }

  commandsFor(message: MidiMessage, atMs: number): Command[] {
    const { planner } = this;
    planner.settle(atMs);
    if (message.type === "noteon") return planner.noteOn(message, atMs).commands;
    if (message.type === "noteoff") return planner.noteOff(message, atMs);
    return silencesChannel(message) ? planner.allNotesOff(message.channel, atMs) : [];
  }
}

/** Undefined if none of its outputs has a wire. `device` is the port that the show's settings name for it. */
export function wiredMember(
  RED: NodeAPI,
  { node, services }: NodeContext,
  id: Wired,
  device: () => Device,
): Member | undefined {
  const outputs = OUTPUTS[id];
  const targetsOf = (output: number): string[] => wiresOf(node)[output] ?? [];
  const targets = Object.values(outputs).flatMap(targetsOf);
  if (targets.length === 0) return undefined;
  const [chain, main] = [new Chain(RED, services, targets), new Chain(RED, services, targetsOf(outputs.together))];
  // An output that only leads round the main way would skip the user's own nodes, and is not needed.
  const isShortCut = (output: number): boolean => {
    const ends = new Chain(RED, services, targetsOf(output)).ids;
    return main.ids.length > 0 && ends.every((end) => main.ids.includes(end) || services.wiring.isJustWire(end));
  };
  const taken = { ...outputs };
  for (const mode of ["live", "direct"] as const) if (isShortCut(outputs[mode])) taken[mode] = outputs.together;
  let chooser: StringChooser | undefined;

  return {
    ...readingOf(
      chain,
      id,
      id === "drums" && chain.robot.kind === "synth" ? "Drums" : defaultNameOf(chain),
      id === "synth" ? "any" : id,
    ),
    devices: () => [device()],
    send(message, timing, mode, isDownbeat) {
      const output = taken[mode];
      const { robot } = chain;
      const commands =
        output === OUTPUTS.bass.direct
          ? (chooser ??= new StringChooser(robot.kind === "strings" ? robot : { profile: MECHBASS })).commandsFor(
              message,
              timing.due,
            )
          : [{ message, sendMs: timing.due }];
      for (const command of commands) {
        const msg = messageFor(services, id, command.message, { ...timing, due: command.sendMs }, mode, isDownbeat);
        node.send([...Array<null>(output).fill(null), msg]);
      }
    },
    cancel() {
      chooser = undefined;
      for (const target of new Set(targets)) services.stop(target);
    },
    moved(channel, fret) {
      const identity = device().spec?.identity;
      if (chooser && identity) services.carriagesOf([identity]).move(channel, fret, chooser);
    },
  };
}
