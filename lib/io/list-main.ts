/** Prints the machine's ports as JSON, and exits. */
import { messageOf } from "../words";
import type { Listed, PortList } from "./port-list";
import { listOsPorts } from "./transports/os";
import { listSerialPorts } from "./transports/serial";

async function listMidi(): Promise<Listed[]> {
  const [inputs, outputs] = [await listOsPorts("in"), await listOsPorts("out")];
  return [...new Set([...inputs, ...outputs])].map((address) => {
    const ways = [inputs.includes(address) && "in", outputs.includes(address) && "out"].filter(Boolean);
    return { address, label: `${address} (${ways.join(" and ")})` };
  });
}

async function main(): Promise<void> {
  const list: PortList = {
    os: await listMidi().then(
      (ports) => ({ ports }),
      (error: unknown) => ({ ports: [], problem: messageOf(error) }),
    ),
    serial: await listSerialPorts().then(
      (ports) => ({ ports }),
      (error: unknown) => ({
        ports: [],
        problem: `Serial ports cannot be listed (${messageOf(error)}). Type the path.`,
      }),
    ),
  };
  console.log(JSON.stringify(list));
}

void main();
