/** Points the shipped calibration flows at a member, so that its port and profile are not typed twice. */
import { asText } from "../../shared/editor/register";
import type { EditedMember } from "./edited-flows";
import type { FlowNode } from "./new-chain";

export interface Aim {
  changes: Map<string, Record<string, unknown>>;
  /** The node that plays the test's notes. */
  player: string;
  microphone: string | undefined;
  advice: string;
}

const THEN_APPLY =
  "Put a microphone beside it, click the button of Start on this tab, and when it has finished, Apply.";

const WAYS = {
  "key-dispatch": {
    flow: "calibrate-keys",
    plays: ({ type }: FlowNode) => type === "test-keys",
    output: 0,
    advice: THEN_APPLY,
  },
  "mechbass-dispatch": {
    flow: "calibrate",
    plays: ({ type, pattern }: FlowNode) => type === "test-notes" && pattern === "moves",
    output: 0,
    advice: THEN_APPLY,
  },
  other: {
    flow: "calibrate",
    plays: ({ type, pattern }: FlowNode) => type === "test-notes" && pattern === "steady",
    output: 1,
    advice:
      'It is timed against a reference. Read "What to plug in where" in this group, then click the button of Start.',
  },
};

export function aimCalibration(
  { name, dispatcher, ports, isSimulated }: EditedMember,
  nodes: readonly FlowNode[],
): Aim {
  const way =
    dispatcher?.type === "key-dispatch" || dispatcher?.type === "mechbass-dispatch"
      ? WAYS[dispatcher.type]
      : WAYS.other;
  const [player, [port, another]] = [nodes.find((node) => !node.d && way.plays(node)), ports];
  if (!player) throw new Error(`Import Examples > Tutti > flows > ${way.flow} first.`);
  if (!port || another)
    throw new Error(`${name} has ${ports.length} ports, so choose the port on the calibration's tab yourself.`);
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
  const microphone = asText(onTab.find(({ type }) => type === "audio-capture")?.device) || undefined;
  const hears = way === WAYS.other ? "secondPort" : "firstPort";
  // A simulated microphone cannot hear a real robot, nor a real one a simulated robot.
  if (microphone) changes.set(microphone, isSimulated ? { kind: "simulated", [hears]: port.id } : { kind: "live" });
  return {
    changes,
    player: player.id,
    microphone,
    advice: isSimulated ? way.advice.replace("Put a microphone beside it, click", "Click") : way.advice,
  };
}
