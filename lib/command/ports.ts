import type { PortList } from "../io/port-list";
import { SIMULATED_DEVICES } from "../io/port-spec";

export function describePorts({ os, serial }: PortList): string {
  const section = (title: string, lines: string[], problem = "None found."): string =>
    [title, ...(lines.length > 0 ? lines : [problem]).map((line) => `  ${line}`)].join("\n");
  return [
    section(
      "MIDI devices",
      os.ports.map(({ label }) => label),
      os.problem,
    ),
    section(
      "Serial ports",
      serial.ports.map(({ address, label }) => (label === address ? address : `${address}  ${label}`)),
      serial.problem,
    ),
    section("Simulated devices", Object.keys(SIMULATED_DEVICES)),
  ].join("\n\n");
}
