/** Prints the machine's ports of one kind, `os` or `serial`, as JSON, and exits. */
import { messageOf } from "../../base/words";
import type { Listed } from "../../base/listed";
import type { PortList } from "../port-list";
import { listOsPorts } from "../transports/os";
import { withoutSocket } from "../transports/os-names";
import { listSerialPorts } from "../transports/serial";
import { socketLabel } from "../transports/usb-sockets";

async function listMidi(): Promise<Listed[]> {
  const [inputs, outputs] = [await listOsPorts("in"), await listOsPorts("out")];
  const sockets = new Map([...inputs, ...outputs].map(({ address, socket }) => [address, socket]));
  return [...sockets].map(([address, socket]) => {
    const isIn = (ports: typeof inputs): boolean => ports.some((port) => port.address === address);
    const ways = [isIn(inputs) && "in", isIn(outputs) && "out"].filter(Boolean);
    const name = socket ? `${socketLabel(socket)}: ${withoutSocket(address)}` : address;
    return { address, label: `${name} (${ways.join(" and ")})` };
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
