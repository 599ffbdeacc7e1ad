export const PORT_KINDS = ["simulated", "os", "virtual", "serial"] as const;
export const SIMULATED_DEVICES = { loopback: "Loopback", mechbass: "MechBass", drumbot: "DrumBot" } as const;

export type Direction = "in" | "out";
export type SimulatedName = keyof typeof SIMULATED_DEVICES;

export interface PortSpec {
  kind: (typeof PORT_KINDS)[number];
  address: string;
  baud: number;
  /** The SD of a simulated MechBass's move times. */
  scatterMs: number;
  /** Ports with the same identity are the same device, and share one connection. */
  identity: string;
}

/** The simulated device that an address names. A blank one is the loopback. */
export function simulatedName(address: string): SimulatedName | undefined {
  const name = address.toLowerCase() || "loopback";
  return Object.hasOwn(SIMULATED_DEVICES, name) ? (name as SimulatedName) : undefined;
}

export function addressProblem(kind: string, address: string): string | undefined {
  if (kind !== "simulated") return address === "" ? "The port has no device. Choose one, or type its name." : undefined;
  if (simulatedName(address)) return undefined;
  return `There is no simulated device called "${address}". Choose ${Object.keys(SIMULATED_DEVICES).join(", ")}.`;
}
