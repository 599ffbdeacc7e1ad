/** Finds a band's members in the running flows. */
import type { Node, NodeAPI } from "node-red";
import { type Member, traceLabel } from "../../lib/app/show/outputs";
import type { Timing } from "../../lib/base/time/timing";
import { counted } from "../../lib/base/words";
import type { MidiMessage } from "../../lib/midi/message";
import { type MemberSetup, MOST_MEMBERS } from "../../lib/play/band/member";
import type { PlayMode } from "../../lib/play/routing/metadata";
import type { Services } from "../../lib/play/routing/services";
import type { Message } from "../../lib/play/routing/timed-output";
import { Chain } from "./chain";
import { servicesOf } from "./services";

interface Joining {
  name: string;
  plays: MemberSetup["plays"];
  key: string;
  band: string;
}

export interface ChainMember extends Member {
  /** Its `band-member`. */
  readonly node: Node;
  readonly chain: Chain;
  problem(): string | undefined;
}

const joined = new Map<string, { node: Node; settings: Joining }>();

export function joinBand(node: Node, settings: Joining): void {
  joined.set(node.id, { node, settings });
  node.on("close", () => joined.delete(node.id));
}

export function messageFor(
  services: Services,
  id: string,
  message: MidiMessage,
  timing: Timing,
  mode: PlayMode,
  downbeat = false,
): Message {
  const tutti = {
    take: services.take,
    trace: traceLabel(mode, id),
    ...(mode !== "together" && { mode }),
    ...(downbeat && { downbeat }),
  };
  // A copy, because the song's own message is played again.
  return { payload: message.type === "sysex" ? structuredClone(message) : { ...message }, timing, tutti };
}

/** What a member reads from its chain. */
export function readingOf(
  chain: Chain,
  id: string,
  name: string,
  plays: MemberSetup["plays"],
): Omit<Member, "send" | "cancel"> {
  return {
    id,
    name,
    setup: () => ({ id, name, plays, robot: chain.robot }),
    devices: () => chain.devices,
    totalMs: () => chain.totalMs,
    latencyMs: () => chain.latencyMs,
    tally: () => chain.tally,
    avoid: (dead) => chain.avoid(dead),
    wear: (ms) => chain.wear(ms),
    wornMs: () => chain.wornMs,
  };
}

function firstUnused(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted} ${copy}`;
  return name;
}

export function defaultNameOf({ robot }: Chain): string {
  return "profile" in robot ? robot.profile.name : robot.kind === "arms" ? "DrumBot" : "Synth";
}

/**
 * In the order of the flows, in which a pasted copy comes after its original. `others` are already in the band. The
 * list holds until the next deploy.
 */
export function membersOf(
  RED: NodeAPI,
  band: string,
  others: readonly Member[] = [],
): { members: ChainMember[]; problem?: string } {
  const services = servicesOf(RED);
  const all = services.wiring.membersOf(band).flatMap((id) => joined.get(id) ?? []);
  const members: ChainMember[] = [];
  for (const { node, settings } of all.slice(0, MOST_MEMBERS - others.length)) {
    const [chain, before] = [new Chain(RED, services, [node.id]), [...others, ...members]];
    const id = settings.key && before.every((other) => other.id !== settings.key) ? settings.key : node.id;
    const name = firstUnused(
      settings.name || defaultNameOf(chain),
      before.map((other) => other.name),
    );
    members.push({
      ...readingOf(chain, id, name, settings.plays),
      node,
      chain,
      problem: () => chain.problem,
      send: (...note) => node.send(messageFor(services, id, ...note)),
      cancel: () => services.stop(node.id),
    });
  }
  const spare = all.length - members.length;
  return {
    members,
    ...(spare > 0 && {
      problem: `A band has at most ${MOST_MEMBERS} instruments, and this has ${counted(spare, "instrument")} more.`,
    }),
  };
}

/** By the id of its `band-member`. */
export function memberAt(RED: NodeAPI, nodeId: string): ChainMember | undefined {
  const band = joined.get(nodeId)?.settings.band;
  return band === undefined ? undefined : membersOf(RED, band).members.find(({ node }) => node.id === nodeId);
}

/** For whatever cannot work without an instrument. */
export function setupsOf(members: readonly ChainMember[]): MemberSetup[] {
  if (members.length === 0) throw new Error("The band has no instruments. Add one in the Band sidebar.");
  return members.map((member) => member.setup());
}
