import type { StringProfile } from "../profiles/string-profile";
import { MIDI_BAUD } from "../midi/uart-receiver";
import { messageOf } from "../base/words";
import { readBrokerAddress, readOscAddress } from "./network-address";

export const PORT_KINDS = ["simulated", "os", "virtual", "serial", "osc", "mqtt"] as const;
export const SIMULATED_DEVICES = {
  loopback: "Loopback",
  interface: "Interface, with a loop cable",
  "polling-interface": "Interface that polls, with a loop cable",
  mechbass: "MechBass",
  drumbot: "DrumBot",
  "talos-1": "Azure Talos string 1",
  "talos-2": "Azure Talos string 2",
  "talos-3": "Azure Talos string 3",
  "talos-4": "Azure Talos string 4",
  "talos-5": "Azure Talos string 5",
  "talos-6": "Azure Talos string 6",
  strings: "Your own string robot",
  glockenspiel: "Glockenspiel",
  piano: "Player piano",
  "drum-box": "Drum box",
} as const;
const KEYED_DEVICES = ["glockenspiel", "piano", "drum-box"] as const;

/** Opening a USB serial port restarts most Arduinos, whose bootloader then runs for up to this long. */
export const USB_BOOT_MS = 2000;

export type Direction = "in" | "out";
export type SimulatedName = keyof typeof SIMULATED_DEVICES;

export type KeyedName = (typeof KEYED_DEVICES)[number];

export interface BrokerLogin {
  user?: string;
  password?: string;
  /** The certificate of the authority that signed the broker's, if the system does not know it. */
  caFile?: string;
}

export interface PortSpec {
  kind: (typeof PORT_KINDS)[number];
  address: string;
  baud: number;
  /** How long a serial device needs after its port opens. Left out, that goes by whether it is on USB. */
  bootMs?: number;
  /** False for a serial device that gives every message its status byte. */
  runningStatus?: boolean;
  /** The SD of a simulated string robot's move times. */
  scatterMs: number;
  /** How much longer than its profile says a simulated string robot takes to move. */
  slowerPercent?: number;
  /** What a simulated string robot is, in place of its own profile. */
  profile?: StringProfile;
  /** Of a simulated keyed instrument: the SD of a key's latency, and the notes of keys that never sound. */
  keyed?: { scatterMs: number; deadKeys: number[] };
  /** Of a simulated interface. */
  looped?: { latencyMs: number; jitterMs: number; pollMs: number };
  /** With `aheadMs` above 0, each message leaves that early, in a bundle with a time tag. */
  osc?: { pattern: string; aheadMs: number };
  /** Of an MQTT port. It goes to the I/O process, and must go nowhere else. */
  login?: BrokerLogin;
  /** Ports with the same identity are the same device, and share one connection. */
  identity: string;
}

/** The simulated device that an address names. A blank one is the loopback. */
export function simulatedName(address: string): SimulatedName | undefined {
  const name = address.toLowerCase() || "loopback";
  return Object.hasOwn(SIMULATED_DEVICES, name) ? (name as SimulatedName) : undefined;
}

export function isStringRobot(name: SimulatedName | undefined): boolean {
  return name === "mechbass" || name === "strings" || soleString(name) !== undefined;
}

export function isKeyedRobot(name: SimulatedName | undefined): name is KeyedName {
  return KEYED_DEVICES.some((keyed) => keyed === name);
}

export function isInterface(name: SimulatedName | undefined): boolean {
  return name === "interface" || name === "polling-interface";
}

/** The one string, counted from 1, that a simulated device stands for, if it has a port to itself. */
export function soleString(name: SimulatedName | undefined): number | undefined {
  return name?.startsWith("talos-") ? Number(name.slice(-1)) : undefined;
}

export const isNetwork = (kind: string): kind is "osc" | "mqtt" => kind === "osc" || kind === "mqtt";

/** Whether the other end keeps the time, so that messages go to it early. */
export const sendsEarly = ({ kind, osc }: PortSpec): boolean => kind === "mqtt" || (osc?.aheadMs ?? 0) > 0;

/** The rate of the cable that a port has, stands for, or may have behind its USB plug. */
export function cableBaud({ kind, address, baud }: PortSpec): number | undefined {
  if (kind === "serial") return baud;
  if (isNetwork(kind)) return undefined;
  return kind === "virtual" || (kind === "simulated" && simulatedName(address) === "loopback") ? undefined : MIDI_BAUD;
}

/** The longest that a port may be starting. */
export function longestBootMs({ kind, bootMs }: PortSpec): number {
  return kind === "serial" ? (bootMs ?? USB_BOOT_MS) : 0;
}

/** For a port with no name. A broker's address is long, and the same for every instrument. */
export function shortAddress(kind: string, address: string): string {
  return kind === "mqtt" && !addressProblem(kind, address) ? `${readBrokerAddress(address).topic} (MQTT)` : address;
}

export function addressProblem(kind: string, address: string): string | undefined {
  if (isNetwork(kind)) {
    try {
      (kind === "osc" ? readOscAddress : readBrokerAddress)(address);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }
  if (kind !== "simulated") return address === "" ? "The port has no device. Choose one, or type its name." : undefined;
  if (simulatedName(address)) return undefined;
  return `There is no simulated device called "${address}". Choose ${Object.keys(SIMULATED_DEVICES).join(", ")}.`;
}
