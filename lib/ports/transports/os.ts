/** The operating system's MIDI ports, and virtual ones, through RtMidi. */
import { eventLoopClock } from "../../base/time/clock";
import type { Direction, PortSpec } from "../port-spec";
import { AlsaPacer } from "./alsa-pacer";
import { Devices, unplugged } from "./os-devices";
import { PortNames } from "./os-names";
import { VirtualPorts } from "./os-virtual";
import { createHandle, type Handle, loadRtMidi, portNames } from "./rtmidi";
import { type OpenTransport, PortError, type TransportEvents } from "./transport";

interface Opened {
  handle: Handle;
  release: () => void;
}

export async function listOsPorts(direction: Direction): Promise<{ address: string; socket: string | undefined }[]> {
  const handle = await createHandle(loadRtMidi, direction);
  try {
    const names = new PortNames().update(portNames(handle));
    return names.choices().map((address) => ({ address, socket: names.socket(address) }));
  } finally {
    handle.destroy();
  }
}

function listen(handle: Handle, events: TransportEvents): void {
  if ("ignoreTypes" in handle) handle.on("messageBuffer", (_deltaSeconds, bytes) => events.data(bytes));
}

export function osTransports(load = loadRtMidi, clock = eventLoopClock, platform = process.platform): OpenTransport {
  const devices = { in: new Devices("in"), out: new Devices("out") };
  const virtualPorts = { in: new VirtualPorts(load, clock, "in"), out: new VirtualPorts(load, clock, "out") };

  async function openVirtual({ address }: PortSpec, direction: Direction, events: TransportEvents): Promise<Opened> {
    // There RtMidi only prints a warning, and the port would seem to be open.
    if (platform === "win32") {
      throw new PortError(
        "no virtual ports",
        "Windows has no virtual MIDI ports. Make one with a loopback driver, and choose it as a MIDI device.",
      );
    }
    const handle = await virtualPorts[direction].take(address);
    listen(handle, events);
    return { handle, release: () => virtualPorts[direction].giveBack(address, handle) };
  }

  async function openDevice(port: PortSpec, direction: Direction, events: TransportEvents): Promise<Opened> {
    const handle = await createHandle(load, direction);
    listen(handle, events);
    try {
      const stopWatching = await devices[direction].open(handle, port, (error) => events.lost(error));
      const doubt = devices[direction].doubt(port);
      if (doubt) events.doubt?.(doubt);
      const release = (): void => {
        stopWatching();
        handle.destroy();
      };
      return { handle, release };
    } catch (error) {
      handle.destroy();
      throw error;
    }
  }

  return async (port, direction, events) => {
    const { handle, release } = await (port.kind === "virtual" ? openVirtual : openDevice)(port, direction, events);
    const transport = {
      write(bytes: readonly number[]): undefined {
        try {
          if ("sendMessage" in handle) handle.sendMessage(Buffer.from(bytes));
        } catch {
          // Windows refuses a write to a device that has gone, and the binding calls that an internal error.
          events.lost(unplugged(port));
        }
      },
      close(): Promise<void> {
        if ("ignoreTypes" in handle) handle.removeAllListeners("messageBuffer");
        release();
        return Promise.resolve();
      },
    };
    return platform === "linux" && direction === "out" ? new AlsaPacer(transport, clock) : transport;
  };
}
