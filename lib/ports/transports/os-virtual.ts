import type { Cancel, Clock } from "../../base/time/clock";
import type { Direction } from "../port-spec";
import { createHandle, type Handle, type Load } from "./rtmidi";
import { PortError } from "./transport";

/** Other programs lose their links to a port that closes, so it outlasts a deploy. */
const LINGER_MS = 10_000;

/** The ports that Tutti offers to other programs, in one direction. */
export class VirtualPorts {
  private readonly lingering = new Map<string, { handle: Handle; cancel: Cancel }>();

  constructor(
    private readonly load: Load,
    private readonly clock: Clock,
    private readonly direction: Direction,
  ) {}

  async take(name: string): Promise<Handle> {
    const kept = this.lingering.get(name);
    this.lingering.delete(name);
    kept?.cancel();
    if (kept) return kept.handle;
    const handle = await createHandle(this.load, this.direction);
    try {
      handle.openVirtualPort(name);
      return handle;
    } catch {
      handle.destroy();
      throw new PortError(
        "port failed",
        `The system would not make a virtual port called "${name}". Try another name.`,
      );
    }
  }

  giveBack(name: string, handle: Handle): void {
    const cancel = this.clock.setTimer(this.clock.nowMs() + LINGER_MS, () => {
      this.lingering.delete(name);
      handle.destroy();
    });
    this.lingering.set(name, { handle, cancel });
  }
}
