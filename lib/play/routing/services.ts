import { IoClient } from "../../ports/io/client";
import type { Link, LinkEvents } from "../../ports/io/protocol";
import type { Clock } from "../../base/time/clock";
import { DueQueue } from "../../base/time/due-queue";
import { Carriages } from "./carriages";
import { type Cost, type Costed, Latencies } from "./latencies";
import { metadataOf } from "./metadata";
import { type NodeConfig, Wiring } from "./wiring";

export interface PlayingNode extends Costed {
  /** The identity of the device that this node sends to. */
  readonly destination?: string;
  /** Whether its state rests on messages that nodes further on may still have queued. */
  readonly plansAhead?: boolean;
  /** Drops what is queued and releases what is sounding. */
  cancel?(panic: boolean): void;
  /** Whether every note that it has started has also been ended. */
  hasEndedAllNotes?(): boolean;
  deployed?(): void;
}

/** What the nodes of one Node-RED share: the clock, the queue, the ports, and knowledge of each other. */
export class Services {
  readonly queue: DueQueue;
  readonly io: IoClient;
  /** The nodes that are telling of a flood. */
  readonly floods = new Set<string>();
  /** Told the origin of each message that an output is given. */
  readonly echoListeners = new Set<(originMs: number, isWireFull: boolean) => void>();
  private readonly robots = new Map<string, Carriages>();
  private readonly playingNodes = new Map<string, PlayingNode>();
  private readonly firstLiveTake = new Map<string, number>();
  private takes = 1;
  private starts = 0;
  private view: { wiring: Wiring; latencies: Latencies } | undefined;
  private deployedWiring = new Wiring([]);

  constructor(
    readonly clock: Clock,
    startEngine: (events: LinkEvents) => Link,
    private readonly readFlows: () => NodeConfig[],
  ) {
    this.queue = new DueQueue(clock);
    this.io = new IoClient(startEngine, clock);
  }

  get wiring(): Wiring {
    return this.look().wiring;
  }

  get latencies(): Latencies {
    return this.look().latencies;
  }

  /** Sources mark messages with this. Each stop begins a new take, which tells stragglers from what follows. */
  get take(): number {
    return this.takes;
  }

  /** Counts Node-RED's own starts. Simulated devices belong to one. */
  get start(): number {
    return this.starts;
  }

  /** A message whose timing was removed starts anew, as when a looper plays it again. */
  isStraggler(id: string, msg: Record<string, unknown>): boolean {
    const { take = Infinity } = metadataOf(msg);
    return msg.timing !== undefined && take < (this.firstLiveTake.get(id) ?? 0);
  }

  join(id: string, playingNode: PlayingNode): void {
    this.playingNodes.set(id, playingNode);
    this.view = undefined;
  }

  /** The nodes further on will never get this one's pending note-offs, so they stop too. */
  leave(id: string): void {
    if (!this.playingNodes.get(id)?.hasEndedAllNotes?.()) this.stop(id);
    this.playingNodes.delete(id);
    this.floods.delete(id);
  }

  /** The devices that a node's messages reach. */
  destinationsOf(id: string): string[] {
    return [...this.wiring.downstream(id)].flatMap((other) => this.playingNodes.get(other)?.destination ?? []).sort();
  }

  /** Of the string robot behind these devices. They outlast a redeploy, as the robot does. */
  carriagesOf(destinations: readonly string[]): Carriages {
    const key = [...new Set(destinations)].join("\n");
    const carriages = this.robots.get(key) ?? new Carriages();
    this.robots.set(key, carriages);
    return carriages;
  }

  /** The strings that a device plays, on some channels or on all, are at home again. */
  deviceRestarted(destination: string, channels: readonly number[]): void {
    for (const [key, carriages] of this.robots) if (key.split("\n").includes(destination)) carriages.home(channels);
  }

  costOf(id: string): Cost | undefined {
    return this.playingNodes.get(id)?.cost;
  }

  /** Cancels a node and all that it feeds, with any planner whose plans were waiting there. */
  stop(id: string, panic = false): void {
    const { wiring } = this;
    const affected = wiring.downstream(id);
    const planners = [...this.playingNodes]
      .filter(([, playingNode]) => playingNode.plansAhead)
      .map(([other]) => wiring.downstream(other));
    for (const one of affected) {
      for (const fed of planners)
        if (fed.has(one) && this.playingNodes.get(one)?.cancel) fed.forEach((other) => affected.add(other));
    }
    this.cancel([...affected], panic);
  }

  panic(): void {
    this.cancel([...this.playingNodes.keys()], true);
  }

  /** Node-RED itself is starting, so the robots are taken to have just been switched on. */
  restart(): void {
    this.starts++;
    this.robots.clear();
    this.firstLiveTake.clear();
    this.deployedWiring = new Wiring([]);
  }

  /** Wires, and the foreign nodes on them, can change without a restart of ours. */
  deployed(changedIds: readonly string[]): void {
    this.io.deployed();
    const before = this.deployedWiring;
    this.view = undefined;
    const { wiring } = this;
    this.deployedWiring = wiring;
    for (const id of this.playingNodes.keys()) {
      // A note-off may have been on its way along a wire that is now gone.
      if (lostAWire(id, before, wiring)) this.stop(id);
    }
    // A changed node may now treat a note-off otherwise than it did the note-on.
    for (const id of changedIds) if (!this.playingNodes.has(id)) this.stop(id);
    for (const playingNode of this.playingNodes.values()) playingNode.deployed?.();
  }

  /** A node's cost has changed while the flows run, so the delays around it are worked out and checked again. */
  costChanged(): void {
    this.view = undefined;
    for (const playingNode of this.playingNodes.values()) if (playingNode.cost) playingNode.deployed?.();
  }

  private cancel(ids: string[], panic: boolean): void {
    const present = ids.filter((id) => this.playingNodes.has(id));
    for (const id of present) this.firstLiveTake.set(id, this.takes + 1);
    // Note-offs sent from here still carry the old take. They are for foreign nodes, and ours pass over them.
    for (const id of present) this.playingNodes.get(id)?.cancel?.(panic);
    this.takes++;
  }

  private look(): { wiring: Wiring; latencies: Latencies } {
    if (!this.view) {
      const wiring = new Wiring(this.readFlows());
      this.view = { wiring, latencies: new Latencies(wiring, this.playingNodes) };
    }
    return this.view;
  }
}

function lostAWire(id: string, before: Wiring, now: Wiring): boolean {
  return [...before.upstream(id)].some((to) => before.sourcesOf(to).some((from) => !now.sourcesOf(to).includes(from)));
}
