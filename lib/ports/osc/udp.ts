import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { codeOf, messageOf } from "../../base/words";
import { type Endpoint, endpointText } from "../network-address";
import type { Direction } from "../port-spec";
import { PortError } from "../transports/transport";

export interface UdpEvents {
  packet(packet: Buffer): void;
  /** One packet did not arrive, and the socket is still good. */
  undelivered(reason: string): void;
  lost(error: PortError): void;
}

export interface UdpSocket {
  send(packet: Uint8Array): void;
  close(): Promise<void>;
}

/** For input it listens at the endpoint, and for output it sends there. */
export type OpenUdp = (endpoint: Endpoint, direction: Direction, events: UdpEvents) => Promise<UdpSocket>;

const UNKNOWN_HOST: [string, string] = ["host not found", "names a host that cannot be found. Check its spelling."];
const CAUSES: Partial<Record<string, [brief: string, advice: string]>> = {
  EADDRINUSE: ["port in use", "is in use. Only one program can listen at a port, so choose another number."],
  EADDRNOTAVAIL: ["not this computer", "is not one of this computer's. To receive, give this computer's own address."],
  EACCES: ["no permission", "may not be used by this user. Choose a port above 1023."],
  ENOTFOUND: UNKNOWN_HOST,
  EAI_AGAIN: UNKNOWN_HOST,
};

function explain(endpoint: Endpoint, error: unknown): PortError {
  const [brief, advice] = CAUSES[String(codeOf(error))] ?? ["no network", `cannot be reached (${messageOf(error)}).`];
  return new PortError(brief, `The OSC address ${endpointText(endpoint)} ${advice}`);
}

async function open(endpoint: Endpoint, direction: Direction, events: UdpEvents): Promise<UdpSocket> {
  const found = await lookup(endpoint.host, { all: true });
  // Most music programs listen on IPv4 alone, and "localhost" may give IPv6 first.
  const { address = endpoint.host, family } = found.find((each) => each.family === 4) ?? found[0] ?? {};
  const socket = createSocket(family === 6 ? "udp6" : "udp4");
  try {
    if (direction === "in") await once(socket.bind(endpoint.port, address), "listening");
    else {
      await once(socket.bind(0, address === "::1" || address.startsWith("127.") ? address : undefined), "listening");
      if (family === 4) socket.setBroadcast(true);
      // A connected socket sends with no look-up, and hears when nobody is listening.
      socket.connect(endpoint.port, address);
      await once(socket, "connect");
    }
  } catch (error) {
    socket.close();
    throw error;
  }
  const failed = (error: Error | null): void => {
    const code = codeOf(error);
    if (code === "ECONNREFUSED" || code === "ECONNRESET")
      events.undelivered(`Nothing is listening for OSC at ${endpointText(endpoint)}. Check the other program's port.`);
    else if (code === "EMSGSIZE")
      events.undelivered("A SysEx message was too long for a UDP packet, and was not sent.");
    else if (error) events.lost(explain(endpoint, error));
  };
  socket.on("error", failed);
  if (direction === "in") socket.on("message", (packet) => events.packet(packet));
  let lastSend = Promise.resolve();
  return {
    send(packet) {
      lastSend = new Promise((resolve) =>
        socket.send(packet, (error) => {
          failed(error);
          resolve();
        }),
      );
    },
    close: () => lastSend.then(() => new Promise((resolve) => socket.close(resolve))),
  };
}

export const openUdp: OpenUdp = (endpoint, direction, events) =>
  open(endpoint, direction, events).catch((error: unknown) => {
    throw explain(endpoint, error);
  });
