/** What a serial port's name says about it, and which name to store. `root` is for tests. */
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { Listed } from "../../base/listed";
import { realPathOf, socketLabel, type UsbDevice, usbDeviceOf } from "./usb-sockets";

/** As serialport lists it. */
export interface SerialInfo {
  path: string;
  pnpId?: string;
  manufacturer?: string;
}

const [BY_ID, BY_PATH] = ["/dev/serial/by-id", "/dev/serial/by-path"];

const ttyOf = (address: string, root: string): string => basename(realPathOf(join(root, address)) ?? address);
const usbOf = (address: string, root: string): UsbDevice | undefined =>
  usbDeviceOf(`tty/${ttyOf(address, root)}`, root);

function socketPaths(root: string): string[] {
  try {
    return readdirSync(join(root, BY_PATH))
      .sort()
      .map((name) => `${BY_PATH}/${name}`);
  } catch {
    return [];
  }
}

/** Whether another board of the same make and serial number is plugged in. CH340s have no serial number at all. */
function hasTwin(address: string, root: string): boolean {
  const own = usbOf(address, root);
  const others = own ? socketPaths(root).map((path) => usbOf(path, root)) : [];
  return others.some((other) => other?.make === own?.make && other?.socket !== own?.socket);
}

/** A pseudo-terminal and a built-in UART are not. `ports` is needed only on Windows, where a name says nothing. */
export function isUsbSerial(
  address: string,
  ports: readonly SerialInfo[],
  platform = process.platform,
  root = "/",
): boolean {
  if (platform !== "win32") return usbOf(address, root) !== undefined || /usb|^ttyACM/i.test(ttyOf(address, root));
  const name = address.replace(/^\\\\\.\\/, "").toUpperCase();
  return /^(USB|FTDIBUS)/i.test(ports.find(({ path }) => path.toUpperCase() === name)?.pnpId ?? "");
}

/** Says so if this name could as well mean another board. */
export function twinDoubt(address: string, root = "/"): string | undefined {
  if (!address.startsWith(BY_ID) || !hasTwin(address, root)) return undefined;
  return `Two boards have the name "${address}", so this may be the wrong one. Open the port's settings, and choose the board by its USB socket.`;
}

/** Linux numbers USB ports in the order they were plugged in. It also names them for good: by make, and by socket. */
export function listedSerial(ports: readonly SerialInfo[], platform = process.platform, root = "/"): Listed[] {
  return ports.map(({ path, pnpId, manufacturer }) => {
    const label = manufacturer ? `${manufacturer} (${path})` : path;
    if (platform !== "linux") return { address: path, label };
    const isTwin = hasTwin(path, root) || ports.some((other) => pnpId && other.pnpId === pnpId && other.path !== path);
    const bySocket = socketPaths(root).find((link) => ttyOf(link, root) === basename(path));
    const socket = usbOf(path, root)?.socket;
    return {
      address: pnpId && !isTwin ? `${BY_ID}/${pnpId}` : (bySocket ?? path),
      label: socket ? `${socketLabel(socket)}: ${label}` : label,
    };
  });
}
