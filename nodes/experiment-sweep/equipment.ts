/** The devices that an experiment needs to itself. */
import type { NodeAPI } from "node-red";
import { devicesOf, isSimulated } from "../../lib/measure/experiments/setup";
import type { NodeContext } from "../shared/context";
import type { PortNode } from "../shared/port";
import { claimsOf, whoIsPlaying } from "../shared/port-claims";
import { configsOf } from "./flows";

/** DrumBot strikes what it has been sent up to 2 s later, and a string rings on. */
const QUIET_AFTER_MS = 3000;

export class Equipment {
  private readonly devices: string[];
  private readonly nodes: Set<string>;
  private end: (() => void) | undefined;

  constructor(
    private readonly RED: NodeAPI,
    private readonly context: NodeContext,
    private readonly title: string,
  ) {
    const { node, services } = context;
    this.nodes = services.wiring.downstream(node.id);
    const named = devicesOf(configsOf(RED), this.nodes).flatMap((config) => {
      const { id, type, address, input } = config;
      if (type === "audio-device") return isSimulated(config) ? [] : JSON.stringify([type, input]);
      if (type === "arduino-board") return JSON.stringify([type, isSimulated(config) ? id : address]);
      const port = (RED.nodes.getNode(id) as Partial<PortNode> | null)?.port;
      return typeof port === "object" ? port.spec.identity : [];
    });
    this.devices = [...new Set([...named, ...services.destinationsOf(node.id)])];
    claimsOf(services).checkFree(this.devices);
  }

  /** What a person must agree to first, if anything. */
  question(): string | undefined {
    const playing = claimsOf(this.context.services).playingOn(this.devices);
    return playing.length === 0
      ? undefined
      : `${whoIsPlaying(playing)} on a port that this measures. If you continue, the music stops now, and plays on by itself afterwards.`;
  }

  /** Gives how long to wait for quiet. */
  take(): number {
    const { services } = this.context;
    const { devices, nodes, title } = this;
    const claims = claimsOf(services);
    const wasPlaying = claims.playingOn(devices).length > 0;
    this.end = claims.take({ label: title, devices, nodes });
    const outputs = configsOf(this.RED).filter(({ type }) => type === "midi-out");
    // A keyboard may be holding a note, or have some on their way.
    for (const { id } of outputs)
      if (!nodes.has(id) && services.destinationsOf(id).some((one) => devices.includes(one))) services.stop(id);
    return wasPlaying ? QUIET_AFTER_MS : 0;
  }

  release(): void {
    this.end?.();
    this.end = undefined;
  }
}
