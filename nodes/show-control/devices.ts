import type { NodeAPI } from "node-red";
import type { Device } from "../../lib/app/show/outputs";
import type { PortEvent } from "../../lib/ports/io/protocol";
import type { Direction } from "../../lib/ports/port-spec";
import type { Services } from "../../lib/play/routing/services";
import { messageOf } from "../../lib/base/words";
import { type Port, portOf } from "../shared/port";

/** A port that the show's own settings name. One that is set up wrongly is a fault, and the show goes on without it. */
export class WatchedPort {
  readonly port: Port | undefined;
  device: Device;
  private handle: { close(): Promise<void> } | undefined;

  constructor(RED: NodeAPI, id: string) {
    try {
      this.port = portOf(RED, id);
      this.device = { label: this.port.label, spec: this.port.spec, port: { state: "opening" } };
    } catch (error) {
      this.device = { label: "", port: { state: "down", brief: "check settings", reason: messageOf(error) } };
    }
  }

  open({ io }: Services, direction: Direction, told: (event: PortEvent) => void): void {
    this.handle =
      this.port &&
      io.open(this.port.spec, direction, (event) => {
        if (event.event === "state") this.device = { ...this.device, port: event };
        told(event);
      });
  }

  async close(): Promise<void> {
    await this.handle?.close();
  }
}
