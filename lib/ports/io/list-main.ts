/** Prints the machine's ports of one kind, `os` or `serial`, as JSON, and exits. */
import { messageOf } from "../../base/words";
import type { Listed } from "../../base/listed";
import type { PortList } from "../port-list";
import { listOsPorts } from "../transports/os";
import { listSerialPorts } from "../transports/serial";

async function listMidi(): Promise<Listed[]> {
  const [inputs, outputs] = [await listOsPorts("in"), await listOsPorts("out")];
  return [...new Set([...inputs, ...outputs])].map((address) => {
    const ways = [inputs.includes(address) && "in", outputs.includes(address) && "out"].filter(Boolean);
    return { address, label: `${address} (${ways.join(" and ")})` };
  });
}

async function list(kind: string | undefined): Promise<PortList[keyof PortList]> {
  try {
    return { ports: await (kind === "os" ? listMidi() : listSerialPorts()) };
  } catch (error) {
    const cause = messageOf(error);
    return { ports: [], problem: kind === "os" ? cause : `Serial ports cannot be listed (${cause}). Type the path.` };
  }
}

void list(process.argv[2]).then((found) => console.log(JSON.stringify(found)));
