/** The operating system's MIDI ports, and virtual ones, through RtMidi. */
import type * as RtMidi from "@julusian/midi";
import type { Direction, PortSpec } from "../port-spec";
import { alsaLinks } from "./alsa-links";
import { choices, findPort, twinsOf } from "./os-names";
import { type OpenTransport, PortError } from "./transport";

type Library = Pick<typeof RtMidi, "Input" | "Output">;
type Handle = RtMidi.Input | RtMidi.Output;

/** RtMidi does not say when a device goes, so the list of ports is checked this often. */
const WATCH_MS = 1000;

/** The other devices of a port's name. One of them inherits the name when the port's own device is unplugged. */
const twins = new WeakMap<PortSpec, string[]>();

const loadRtMidi = (): Promise<Library> => import("@julusian/midi");

async function createHandle(load: () => Promise<Library>, direction: Direction): Promise<Handle> {
  try {
    const { Input, Output } = await load();
    return direction === "in" ? new Input() : new Output();
  } catch {
    throw new PortError(
      "no MIDI system",
      "This computer has no MIDI system that Tutti can use. On Linux, install ALSA's library and load its sequencer " +
        "(sudo modprobe snd-seq). Serial and simulated ports work without it.",
    );
  }
}

function portNames(handle: Handle): string[] {
  return Array.from({ length: handle.getPortCount() }, (_, index) => handle.getPortName(index));
}

export async function listOsPorts(direction: Direction): Promise<string[]> {
  const handle = await createHandle(loadRtMidi, direction);
  try {
    return choices(portNames(handle));
  } finally {
    handle.destroy();
  }
}

function openVirtual(handle: Handle, name: string): void {
  if (process.platform === "win32") {
    throw new PortError(
      "no virtual ports",
      "Windows has no virtual MIDI ports. Make one with a loopback driver, and choose it as a MIDI device.",
    );
  }
  handle.openVirtualPort(name);
}

/** Opens a device by name, and calls `gone` once it has left the system's list or its link is cut. */
async function openDevice(
  handle: Handle,
  port: PortSpec,
  direction: Direction,
  gone: (error: PortError) => void,
): Promise<NodeJS.Timeout> {
  const { address } = port;
  const names = portNames(handle);
  const index = findPort(names, address);
  const systemName = names[index];
  if (systemName === undefined || twins.get(port)?.includes(systemName)) {
    const found = choices(names).map((name) => `"${name}"`);
    const hint = found.length > 0 ? `Plug it in, or choose one of ${found.join(", ")}.` : "Plug it in.";
    throw new PortError("port not found", `There is no MIDI device called "${address}". ${hint}`);
  }
  const before = await alsaLinks(systemName, direction);
  try {
    // The list may have changed during the wait.
    handle.openPort(portNames(handle).indexOf(systemName));
  } catch {
    throw new PortError("port busy", `The MIDI device "${address}" would not open. Close any other program using it.`);
  }
  twins.set(port, twinsOf(names, systemName));
  const ours = (await alsaLinks(systemName, direction))?.filter((link) => !before?.includes(link)) ?? [];
  const unplugged = (): void =>
    gone(new PortError("unplugged", `The MIDI device "${address}" was unplugged. Plug it back in.`));
  return setInterval(() => {
    if (!portNames(handle).includes(systemName)) unplugged();
    else if (ours.length > 0) {
      void alsaLinks(systemName, direction).then((links) => {
        if (links && !ours.some((link) => links.includes(link))) unplugged();
      });
    }
  }, WATCH_MS);
}

export function osTransports(load = loadRtMidi): OpenTransport {
  return async (port, direction, events) => {
    const handle = await createHandle(load, direction);
    let watch: NodeJS.Timeout | undefined;
    try {
      if ("ignoreTypes" in handle) {
        // RtMidi drops SysEx, clock and active sensing unless told otherwise.
        handle.ignoreTypes(false, false, false);
        handle.on("messageBuffer", (_deltaSeconds, bytes) => events.data(bytes));
      }
      if (port.kind === "virtual") openVirtual(handle, port.address);
      else watch = await openDevice(handle, port, direction, (error) => events.lost(error));
    } catch (error) {
      handle.destroy();
      throw error;
    }
    return {
      write(bytes) {
        if ("sendMessage" in handle) handle.sendMessage([...bytes]);
        return undefined;
      },
      close() {
        clearInterval(watch);
        // Only destroy, not closePort, gives back the ALSA client, of which the system has few.
        handle.destroy();
        return Promise.resolve();
      },
    };
  };
}
