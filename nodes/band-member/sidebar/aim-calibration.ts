/** Points the shipped calibration flows at a member, so that its port and profile are not typed twice. */
import { Wiring } from "../../../lib/play/routing/wiring";
import { asText } from "../../shared/editor/register";
import type { EditedMember } from "./edited-flows";
import type { FlowNode } from "./new-chain";

export interface Aim {
  changes: Map<string, Record<string, unknown>>;
  /** The node that plays the test's notes. */
  player: string;
  /** The `experiment-sweep` that runs it. */
  sweep: string;
}

const WAYS = {
  "key-dispatch": {
    flow: "calibrate-keys",
    plays: ({ type }: FlowNode) => type === "test-keys",
    output: 0,
  },
  "mechbass-dispatch": {
    flow: "calibrate",
    plays: ({ type, pattern }: FlowNode) => type === "test-notes" && pattern === "moves",
    output: 0,
  },
  other: {
    flow: "calibrate",
    plays: ({ type, pattern }: FlowNode) => type === "test-notes" && pattern === "steady",
    output: 1,
  },
};

const wayOf = ({ dispatcher }: EditedMember): (typeof WAYS)[keyof typeof WAYS] =>
  dispatcher?.type === "key-dispatch" || dispatcher?.type === "mechbass-dispatch" ? WAYS[dispatcher.type] : WAYS.other;

/** Without one, all that can be measured is one latency. */
export const hasProfile = (member: EditedMember): boolean => wayOf(member) !== WAYS.other;

/** `input` is the sound card that hears a real instrument. */
export function aimCalibration(member: EditedMember, nodes: readonly FlowNode[], input: string): Aim {
  const [{ name, dispatcher, ports, isSimulated }, way] = [member, wayOf(member)];
  const [player, [port, another]] = [nodes.find((node) => !node.d && way.plays(node)), ports];
  const before = new Wiring(nodes).upstream(player?.id ?? "");
  const sweep = nodes.find(({ id, type }) => type === "experiment-sweep" && before.has(id));
  if (!player || !sweep) throw new Error(`Import Examples > Tutti > flows > ${way.flow} first.`);
  if (!port || another)
    throw new Error(`${name} has ${ports.length} ports, so choose the port on the calibration's tab yourself.`);
  if (isSimulated && port.address === "loopback")
    throw new Error(
      `No simulated robot stands for ${name}, so there is nothing to measure. Give it a real port first.`,
    );
  const outs = (player.wires as string[][])[way.output] ?? [];
  const onTab = nodes.filter(({ z }) => z === player.z);
  const changes: Aim["changes"] = new Map(
    onTab.filter(({ id, type }) => type === "midi-out" && outs.includes(id)).map(({ id }) => [id, { port: port.id }]),
  );
  if (dispatcher && way !== WAYS.other) {
    const instrument = { profile: dispatcher.profile ?? "", instrument: dispatcher.instrument ?? "" };
    for (const { id } of [player, ...onTab.filter(({ type }) => type === "calibration-fit")])
      changes.set(id, instrument);
  }
  const microphone = asText(onTab.find(({ type }) => type === "audio-capture")?.device);
  const hears = way === WAYS.other ? "secondPort" : "firstPort";
  // A simulated microphone cannot hear a real robot, nor a real one a simulated robot.
  changes.set(microphone, isSimulated ? { kind: "simulated", [hears]: port.id } : { kind: "live", input });
  return { changes, player: player.id, sweep: sweep.id };
}
