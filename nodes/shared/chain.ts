/** What the wires say of an instrument. */
import type { Node, NodeAPI } from "node-red";
import type { Device } from "../../lib/app/show/outputs";
import type { Robot } from "../../lib/play/band/member";
import type { Outcome } from "../../lib/play/instruments/tally";
import type { Services } from "../../lib/play/routing/services";
import { longestLatencyMs } from "../../lib/profiles/key-profile";
import { longestPanMs } from "../../lib/profiles/string-profile";
import { wearBytes } from "../../lib/sim/devices/wear";
import { outletAt } from "./outlets";
import type { Port } from "./port";
import { setupAt } from "./rehearsal-setup";

type Counting = Node & { counts?: Record<Outcome, number> };

const DISPATCHERS = ["mechbass-dispatch", "key-dispatch", "drumbot-map"];

/** By port. A simulated robot outlasts a deploy, and so does its wear. */
const wear = new WeakMap<Services, Map<string, number>>();

const unusable = (reason: string): Device => ({ label: "", port: { state: "down", brief: "check settings", reason } });

/** The nodes that some first nodes feed, as they were deployed. */
export class Chain {
  readonly ids: string[];
  private readonly nodes: Counting[];
  private readonly dispatcher: Node | undefined;

  constructor(
    RED: NodeAPI,
    private readonly services: Services,
    firstIds: readonly string[],
  ) {
    this.ids = [...new Set(firstIds.flatMap((id) => [...services.wiring.downstream(id)]))];
    this.nodes = this.ids.flatMap((id) => (RED.nodes.getNode(id) as Counting | null) ?? []);
    this.dispatcher = this.nodes.find(({ type }) => DISPATCHERS.includes(type));
  }

  get robot(): Robot {
    const { dispatcher } = this;
    const strings = dispatcher && setupAt(dispatcher, "strings");
    if (strings) return { ...strings, kind: "strings" };
    const keys = dispatcher && setupAt(dispatcher, "keys");
    if (keys) return { ...keys, kind: "keys" };
    const drums = dispatcher && setupAt(dispatcher, "drums");
    return drums ? { ...drums, kind: "arms" } : { kind: "synth" };
  }

  /** Why nothing that enters it can be played. */
  get problem(): string | undefined {
    if (this.ids.length < 2) return "Its band member node is not wired to anything.";
    const outs = this.nodes.filter(({ type }) => type === "midi-out");
    const broken =
      this.dispatcher && this.robot.kind === "synth" ? this.dispatcher : outs.find(({ id }) => !outletAt(id));
    return broken && `The settings of "${broken.name || broken.type}" are wrong. Open it in the editor.`;
  }

  get ports(): Port[] {
    return [...new Set(this.ids.flatMap((id) => outletAt(id)?.port ?? []))];
  }

  get devices(): Device[] {
    const { problem } = this;
    if (problem) return [unusable(problem)];
    const outlets = this.ids.flatMap((id) => outletAt(id) ?? []);
    return [
      ...new Map(
        outlets.map(({ port, state }) => [port, { label: port.label, spec: port.spec, port: state }]),
      ).values(),
    ];
  }

  get totalMs(): number {
    return Math.max(0, ...this.ids.map((id) => this.services.latencies.into(id).latencyMs));
  }

  get latencyMs(): number {
    const { robot } = this;
    const ownMs =
      robot.kind === "strings"
        ? longestPanMs(robot.profile)
        : robot.kind === "keys"
          ? longestLatencyMs(robot.profile)
          : 0;
    return this.ids.reduce((sum, id) => sum + (this.services.costOf(id)?.deviceMs ?? 0), ownMs);
  }

  get wornMs(): number {
    return Math.max(0, ...this.ports.map(({ spec }) => wear.get(this.services)?.get(spec.identity) ?? 0));
  }

  wear(ms: number): void {
    const worn = wear.get(this.services) ?? new Map<string, number>();
    wear.set(this.services, worn);
    for (const { spec } of this.ports) worn.set(spec.identity, ms);
    for (const node of this.nodes) if (node.type === "midi-out") node.receive({ payload: Buffer.from(wearBytes(ms)) });
  }

  avoid(dead: readonly number[]): void {
    this.dispatcher?.receive({ topic: "dead", payload: [...dead] });
  }

  get tally(): { stolen: number; dropped: number } {
    const counted = (outcome: Outcome): number =>
      this.nodes.reduce((sum, { counts }) => sum + (counts?.[outcome] ?? 0), 0);
    return { stolen: counted("stolen"), dropped: counted("dropped") };
  }
}
