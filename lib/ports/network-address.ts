/** The addresses of network ports. The editor checks them with these functions too. */

export interface Endpoint {
  host: string;
  port: number;
}

export interface BrokerAddress extends Endpoint {
  isTls: boolean;
  topic: string;
}

export const EXAMPLE_ADDRESSES = { osc: "127.0.0.1:9000", mqtt: "mqtt://127.0.0.1:1883/tutti/robot" } as const;

const LOOPBACK = "127.0.0.1";
const LONGEST_TOPIC = 200;
/** A name or an IPv4 address, or an IPv6 address in brackets, and then perhaps a port. */
const HOST_AND_PORT = /^(?:([\w.-]*)|\[([\da-f:.]+(?:%[\w.-]+)?)\])(?::(\d+))?$/i;

function readEndpoint(text: string, usualPort?: number): Endpoint | undefined {
  const match = HOST_AND_PORT.exec(text);
  const port = Number(match?.[3] ?? usualPort);
  if (!match || !(port >= 1 && port <= 65_535)) return undefined;
  const host = match[1] ?? match[2] ?? "";
  return { host: host === "" ? LOOPBACK : host, port };
}

export const endpointText = ({ host, port }: Endpoint): string => `${host.includes(":") ? `[${host}]` : host}:${port}`;

/** A port number alone means this computer. liblo's tools print an address as `osc.udp://host:port/`. */
export function readOscAddress(address: string): Endpoint {
  const bare = address.replace(/^(osc\.udp|osc|udp):\/\//i, "").replace(/\/$/, "");
  const endpoint = readEndpoint(/^\d+$/.test(bare) ? `:${bare}` : bare);
  if (endpoint) return endpoint;
  throw new Error(`An OSC address is a host and a port from 1 to 65535, such as ${EXAMPLE_ADDRESSES.osc}.`);
}

/** Its errors never quote the address, which may hold a password. */
export function readBrokerAddress(address: string): BrokerAddress {
  if (/^(\w+:\/\/)?[^/]*@|^\w+:\/\/[^/:[]*:(?!\d+\/).*@/s.test(address))
    throw new Error("Put the user name and password in their own fields. An address is exported with the flow.");
  const [, scheme = "", authority = "", path = ""] = /^(mqtts?):\/\/([^/]+)\/?(.*)$/is.exec(address) ?? [];
  const isTls = scheme.toLowerCase() === "mqtts";
  const endpoint = scheme === "" ? undefined : readEndpoint(authority, isTls ? 8883 : 1883);
  const topic = path.endsWith("/") ? path.slice(0, -1) : path;
  if (!endpoint || topic === "")
    throw new Error(`An MQTT address is a broker and a topic, such as ${EXAMPLE_ADDRESSES.mqtt}. For TLS, use mqtts.`);
  if (/^\$|[#+\p{Cc}]/u.test(topic) || topic.length > LONGEST_TOPIC)
    throw new Error(`A topic has up to ${LONGEST_TOPIC} characters, has no # or +, and does not begin with $.`);
  return { ...endpoint, isTls, topic };
}
