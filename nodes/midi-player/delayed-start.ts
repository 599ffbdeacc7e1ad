import type { Cancel } from "../../lib/base/time/clock";
import { startingPortsOf } from "../../lib/play/routing/starting-ports";
import type { NodeContext } from "../shared/context";

/** Plays once the ports that the node reaches are ready, so that a board that is booting loses no note. */
export class DelayedStart {
  private cancelWait: Cancel | undefined;

  constructor(
    private readonly context: NodeContext,
    private readonly player: { readonly state: string; play(): void },
  ) {}

  play(): void {
    const { services, node, reporter } = this.context;
    if (this.cancelWait || this.player.state === "playing") return;
    const begin = (): void => {
      this.cancelWait = undefined;
      this.player.play();
    };
    this.cancelWait = startingPortsOf(services).wait(node.id, begin);
    if (this.cancelWait) reporter.status("yellow", "waiting for a port", "ring");
    else begin();
  }

  cancel(): void {
    if (!this.cancelWait) return;
    this.cancelWait();
    this.cancelWait = undefined;
    this.context.reporter.status("grey", this.player.state, "ring");
  }

  /** After a deploy, which may have taken the port away. */
  review(): void {
    startingPortsOf(this.context.services).review();
  }
}
