/** Which USB socket a device is in, from Linux's sysfs. Elsewhere nothing is found. `root` is for tests. */
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";

export interface UsbDevice {
  /** The controller, then the port of each hub on the way, as in `0000:00:14.0-1.2`. Bus numbers may change at boot. */
  socket: string;
  /** The same for two devices that nothing but their sockets tells apart. */
  make: string;
}

/** As in `/sys/devices/pci0000:00/0000:00:14.0/usb1/1-1/1-1.2/1-1.2:1.0`. */
const USB_PATH = /^(.*\/([^/]+)\/usb\d+\/(?:[^/]+\/)*\d+-([\d.]+))(?:\/|$)/;
/** ALSA gives each sound card four sequencer clients, from 16 up. Programs have those from 128. */
const [FIRST_CARD_CLIENT, CLIENTS_PER_CARD, FIRST_PROGRAM_CLIENT] = [16, 4, 128];

export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

function attribute(folder: string, name: string): string {
  try {
    return readFileSync(join(folder, name), "utf8").trim();
  } catch {
    return "";
  }
}

/** `entry` is below `/sys/class`, such as `tty/ttyUSB0`. */
export function usbDeviceOf(entry: string, root = "/"): UsbDevice | undefined {
  const [, folder, controller, ports] = USB_PATH.exec(realPathOf(join(root, "sys/class", entry, "device")) ?? "") ?? [];
  if (folder === undefined) return undefined;
  const make = ["idVendor", "idProduct", "product", "serial"].map((name) => attribute(folder, name)).join(":");
  return { socket: `${controller}-${ports}`, make };
}

/** Of a MIDI port, by ALSA's name for it, which ends in its client and port numbers. */
export function socketOfMidiPort(systemName: string, root = "/"): string | undefined {
  const client = Number(/ (\d+):\d+$/.exec(systemName)?.[1]);
  if (!(client >= FIRST_CARD_CLIENT && client < FIRST_PROGRAM_CLIENT)) return undefined;
  return usbDeviceOf(`sound/card${Math.floor((client - FIRST_CARD_CLIENT) / CLIENTS_PER_CARD)}`, root)?.socket;
}

/** For a list, where the controller would only be in the way. */
export const socketLabel = (socket: string): string => `USB socket ${socket.slice(socket.lastIndexOf("-") + 1)}`;
