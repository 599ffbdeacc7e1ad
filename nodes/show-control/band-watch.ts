import type { NodeAPI } from "node-red";
import { flowFault } from "../../lib/app/show/faults";
import type { Member, ShowOutputs } from "../../lib/app/show/outputs";
import type { Show } from "../../lib/app/show/show";
import { decode, normalised } from "../../lib/midi/message";
import type { InstrumentAction } from "../../lib/ports/instrument-action";
import type { Trace } from "../../lib/ports/io/protocol";
import { type ChainMember, membersOf } from "../shared/band";
import type { NodeContext } from "../shared/context";
import { watchErrors } from "../shared/errors";
import { outletListeners } from "../shared/outlets";
import type { Port } from "../shared/port";
import type { Parsed } from "../shared/settings";
import { WatchedPort } from "./devices";
import type { SETTINGS } from "./settings";
import { WIRED, wiredMember, type Wired, wiresOf } from "./wired-members";

/** Finds the show's members after each deploy, and tells it what happens at their ports and nodes. */
export class BandWatch implements ShowOutputs {
  /** Whether the node has outputs of its own to a bass, drums and a synth, before the one to the page. */
  readonly hasWiredOutputs: boolean;
  private readonly wiredPorts: Map<Wired, WatchedPort>;
  private readonly keyboard: WatchedPort | undefined;
  private found: { all: Member[]; chained: ChainMember[]; problem?: string } = { all: [], chained: [] };
  /** With what tells a simulated microphone of each one's robot. */
  private ports = new Map<Port, (action: InstrumentAction) => void>();
  private show: Show | undefined;
  private readonly stopWatchingErrors: () => void;

  constructor(
    private readonly RED: NodeAPI,
    private readonly context: NodeContext,
    private readonly settings: Parsed<typeof SETTINGS>,
  ) {
    this.hasWiredOutputs = wiresOf(context.node).length > 1 || WIRED.some((id) => settings[`${id}Port`]);
    this.wiredPorts = new Map(
      this.hasWiredOutputs ? WIRED.map((id) => [id, new WatchedPort(RED, settings[`${id}Port`])]) : [],
    );
    this.keyboard = settings.keyboardPort ? new WatchedPort(RED, settings.keyboardPort) : undefined;
    this.stopWatchingErrors = watchErrors(RED, context.node.id, (source, text) => {
      // A port's troubles come as its state, in plainer words.
      const member = source.type === "midi-out" ? undefined : this.memberWith(source.id);
      if (member) this.show?.report(flowFault(text, member));
    });
  }

  members(): readonly Member[] {
    return this.found.all;
  }

  problem(): string | undefined {
    return this.found.problem;
  }

  reserveKeyboard(reserved: boolean): void {
    this.keyboard?.port?.reservedBy[reserved ? "add" : "delete"](this.context.node.id);
  }

  /** The member whose chain has this node. */
  memberWith(nodeId: string): ChainMember | undefined {
    return this.found.chained.find(({ chain }) => chain.ids.includes(nodeId));
  }

  watchFor(show: Show): void {
    const {
      keyboard,
      context: { services },
    } = this;
    this.show = show;
    outletListeners.add(this.portsChanged);
    for (const port of this.wiredPorts.values())
      port.open(services, "out", ({ event }) => event === "state" && show.portsChanged());
    if (keyboard) show.connectKeyboard(keyboard.device);
    keyboard?.open(services, "in", (event) => {
      if (event.event === "state") show.connectKeyboard(keyboard.device);
      if (event.event !== "input") return;
      const message = normalised(decode(event.bytes));
      if (message.type === "noteon") show.key(message.note, message.velocity, event.atMs);
      else if (message.type === "noteoff") show.key(message.note, 0, event.atMs);
    });
  }

  deployed(): void {
    const { RED, context, wiredPorts } = this;
    const wired = [...wiredPorts].flatMap(([id, port]) => wiredMember(RED, context, id, () => port.device) ?? []);
    const { members, problem } = membersOf(RED, this.settings.band, wired);
    this.found = { all: [...wired, ...members], chained: members, problem };
    this.listenAt([
      ...[...wiredPorts.values()].flatMap(({ port }) => port ?? []),
      ...members.flatMap(({ chain }) => chain.ports),
    ]);
    this.show?.bandChanged();
  }

  async close(): Promise<void> {
    outletListeners.delete(this.portsChanged);
    this.stopWatchingErrors();
    this.listenAt([]);
    await Promise.all([...[...this.wiredPorts.values()].map((port) => port.close()), this.keyboard?.close()]);
  }

  private listenAt(ports: Port[]): void {
    for (const [{ traceListeners, staleListeners, actionListeners }, acted] of this.ports) {
      actionListeners.delete(acted);
      traceListeners.delete(this.follow);
      staleListeners.delete(this.tellStale);
    }
    this.ports = new Map(
      ports.map((port) => [port, (action) => this.show?.listening.acted(port.spec.identity, action)]),
    );
    for (const [{ traceListeners, staleListeners, actionListeners }, acted] of this.ports) {
      actionListeners.add(acted);
      traceListeners.add(this.follow);
      staleListeners.add(this.tellStale);
    }
  }

  private readonly portsChanged = (): void => this.show?.portsChanged();
  private readonly follow = (traces: Trace[]): void => this.show?.follow(traces);
  private readonly tellStale = (text: string): void => this.show?.report(flowFault(text));
}
