import type { Cancel } from "../../base/time/clock";
import type { Direction, PortSpec } from "../port-spec";
import { alsaLinks } from "./alsa-links";
import { countOf, PortNames } from "./os-names";
import { type Handle, portNames } from "./rtmidi";
import { PortError } from "./transport";

/** RtMidi does not say when a device goes, so the list of ports is checked this often. */
const WATCH_MS = 1000;

export function unplugged({ address }: PortSpec): PortError {
  return new PortError("unplugged", `The MIDI device "${address}" was unplugged. Plug it back in.`);
}

/** The system's MIDI devices in one direction. It remembers which is which, across replugs and deploys. */
export class Devices {
  private readonly names = new PortNames();
  /** How many ports the system listed under the very name of this one. When one goes, nothing says which it was. */
  private readonly lookalikes = new WeakMap<PortSpec, number>();

  constructor(private readonly direction: Direction) {}

  /** Opens a device by name, and calls `gone` once it has left the system's list or its link is cut. */
  async open(handle: Handle, port: PortSpec, gone: (error: PortError) => void): Promise<Cancel> {
    const before = await alsaLinks(this.locate(handle, port).systemName, this.direction);
    // The list may have changed during the wait.
    const { index, systemName, names } = this.locate(handle, port);
    try {
      handle.openPort(index);
    } catch {
      const reason = `The MIDI device "${port.address}" would not open. Close any other program using it.`;
      throw new PortError("port busy", reason);
    }
    const lookalikes = countOf(names, systemName);
    this.lookalikes.set(port, lookalikes);
    const ours = (await alsaLinks(systemName, this.direction))?.filter((link) => !before?.includes(link)) ?? [];

    const isThere = async (): Promise<boolean> => {
      if (countOf(this.look(handle), systemName) < lookalikes) return false;
      const links = ours.length > 0 ? await alsaLinks(systemName, this.direction) : undefined;
      return !links || ours.some((link) => links.includes(link));
    };
    const watch = setInterval(() => {
      void isThere().then((there) => {
        if (!there) gone(unplugged(port));
      });
    }, WATCH_MS);
    return () => clearInterval(watch);
  }

  doubt({ address }: PortSpec): string | undefined {
    return this.names.doubt(address);
  }

  private look(handle: Handle): string[] {
    const names = portNames(handle);
    this.names.update(names);
    return names;
  }

  private locate(handle: Handle, port: PortSpec): { index: number; systemName: string; names: string[] } {
    const names = this.look(handle);
    const index = this.names.find(port.address);
    const systemName = names[index];
    if (systemName === undefined) {
      const found = this.names.choices().map((name) => `"${name}"`);
      const hint = found.length > 0 ? `Plug it in, or choose one of ${found.join(", ")}.` : "Plug it in.";
      throw new PortError("port not found", `There is no MIDI device called "${port.address}". ${hint}`);
    }
    if (countOf(names, systemName) < (this.lookalikes.get(port) ?? 0)) throw unplugged(port);
    return { index, systemName, names };
  }
}
