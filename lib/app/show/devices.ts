import type { PortState } from "../../ports/io/protocol";
import { portFault } from "./faults";
import type { ShowOutputs } from "./outputs";
import type { Saved } from "./saved";
import { type Card, type Fault, forEachInstrument, type Instrument } from "./view";

export interface Device {
  label: string;
  simulated: boolean;
  port: PortState;
}

/** What is plugged in, as cards and faults. */
export class Devices {
  private readonly devices = new Map<Instrument | "keyboard", Device>();

  constructor(
    private readonly outputs: ShowOutputs,
    private readonly saved: Pick<Saved, "mix" | "options">,
  ) {}

  get cards(): Record<Instrument, Card> {
    return forEachInstrument((instrument) => {
      const device = this.devices.get(instrument);
      const working = device?.simulated ? "simulated" : "connected";
      return {
        name: { bass: this.outputs.profile().name, drums: "DrumBot", synth: "Synth" }[instrument],
        state: ({ open: working, opening: "connecting", starting: "starting", down: "missing" } as const)[
          device?.port.state ?? "opening"
        ],
        device: device?.label ?? "",
        latencyMs: this.outputs.latencyMs(instrument),
        ...this.saved.mix[instrument],
      };
    });
  }

  /** A device that nobody is using may be missing without a fault. */
  get faults(): Fault[] {
    const { mix, options } = this.saved;
    return [...this.devices].flatMap(([id, { port }]) => {
      if (port.state !== "down" || (id === "keyboard" ? !options.visitors : mix[id].muted)) return [];
      return portFault(id, id === "keyboard" ? "The visitors' keyboard" : this.cards[id].name, port.reason);
    });
  }

  set(id: Instrument | "keyboard", device: Device): void {
    this.devices.set(id, device);
  }
}
