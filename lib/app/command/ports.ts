import type { AudioDeviceList } from "../../audio/live/device-list";
import type { Listed } from "../../base/listed";
import type { PortList } from "../../ports/port-list";
import { SIMULATED_DEVICES } from "../../ports/port-spec";

const withAddress = ({ address, label }: Listed): string => (label === address ? address : `${address}  ${label}`);

export function describePorts({ os, serial }: PortList, audio: AudioDeviceList): string {
  const section = (title: string, lines: string[], problem = "None found."): string =>
    [title, ...(lines.length > 0 ? lines : [problem]).map((line) => `  ${line}`)].join("\n");
  return [
    section(
      "MIDI devices",
      os.ports.map(({ label }) => label),
      os.problem,
    ),
    section("Serial ports", serial.ports.map(withAddress), serial.problem),
    section("Audio inputs", audio.inputs.map(withAddress), audio.problem),
    section("Audio outputs", audio.outputs.map(withAddress), audio.problem),
    section("Simulated devices", Object.keys(SIMULATED_DEVICES)),
  ].join("\n\n");
}
