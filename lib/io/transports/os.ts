/** The operating system's MIDI ports, and virtual ones, through RtMidi. */
import type * as RtMidi from "@julusian/midi";
import type { Direction } from "../port-spec";
import { findPort, stableNames } from "./os-names";
import { type OpenTransport, PortError } from "./transport";

type Library = Pick<typeof RtMidi, "Input" | "Output">;
type Handle = RtMidi.Input | RtMidi.Output;

/** RtMidi does not say when a device goes, so the list of ports is checked this often. */
const WATCH_MS = 1000;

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
    return stableNames(portNames(handle));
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

/** Opens a device by name, and calls `gone` once it has left the system's list. */
function openDevice(handle: Handle, address: string, gone: (error: PortError) => void): NodeJS.Timeout {
  const names = portNames(handle);
  const index = findPort(names, address);
  const systemName = names[index];
  if (systemName === undefined) {
    const found = stableNames(names).map((name) => `"${name}"`);
    const hint = found.length > 0 ? `Plug it in, or choose one of ${found.join(", ")}.` : "Plug it in.";
    throw new PortError("port not found", `There is no MIDI device called "${address}". ${hint}`);
  }
  handle.openPort(index);
  return setInterval(() => {
    if (portNames(handle).includes(systemName)) return;
    gone(new PortError("unplugged", `The MIDI device "${address}" was unplugged. Plug it back in.`));
  }, WATCH_MS);
}

export function osTransports(load = loadRtMidi): OpenTransport {
  return async ({ kind, address }, direction, events) => {
    const handle = await createHandle(load, direction);
    let watch: NodeJS.Timeout | undefined;
    try {
      if ("ignoreTypes" in handle) {
        // RtMidi drops SysEx, clock and active sensing unless told otherwise.
        handle.ignoreTypes(false, false, false);
        handle.on("messageBuffer", (_deltaSeconds, bytes) => events.data(bytes));
      }
      if (kind === "virtual") openVirtual(handle, address);
      else watch = openDevice(handle, address, (error) => events.lost(error));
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
