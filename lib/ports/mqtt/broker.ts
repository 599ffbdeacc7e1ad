import { readFile } from "node:fs/promises";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf } from "../../base/words";
import { type BrokerAddress, endpointText } from "../network-address";
import type { BrokerLogin } from "../port-spec";
import { PortError } from "../transports/transport";

export interface BrokerRequest {
  address: BrokerAddress;
  login: BrokerLogin;
  clientId: string;
  topics: string[];
  /** Published when this client goes, however it goes. */
  will: { topic: string; payload: string };
  message(payload: Buffer): void;
  lost(error: PortError): void;
}

export interface Broker {
  publish(topic: string, payload: string): void;
  close(): Promise<void>;
}

export type ConnectBroker = (request: BrokerRequest) => Promise<Broker>;

const CONNECT_MS = 3000;
const GOODBYE_MS = 500;
const KEEP_ALIVE_S = 5;
/** MQTT 3.1.1's answers for a wrong login, for a client that is not let in, and for a refused subscription. */
const BAD_LOGIN: unknown[] = [4, 5];
const REFUSED_TOPIC = 128;
const UNANSWERED: unknown[] = ["ECONNREFUSED", "EHOSTUNREACH", "ENETUNREACH", "ENOTFOUND", "EAI_AGAIN"];

function explain(address: BrokerAddress, error: unknown): PortError {
  const code = codeOf(error);
  const [broker, cause] = [`The broker at ${endpointText(address)}`, messageOf(error) || String(code)];
  if (BAD_LOGIN.includes(code))
    return new PortError("login refused", `${broker} refused the login. Check the port's user name and password.`);
  if (code === REFUSED_TOPIC || cause.startsWith("Subscribe error"))
    return new PortError("topic refused", `${broker} does not let this user read "${address.topic}/#".`);
  if (/CERT|SIGNATURE/.test(String(code))) {
    const advice =
      "Give the port the file of the authority that signed it, and use the host name that it was made for.";
    return new PortError("bad certificate", `${broker} has a certificate that is not trusted (${cause}). ${advice}`);
  }
  const advice = UNANSWERED.includes(code)
    ? "Check the address, that the broker is running, and that it listens to other computers if it is on another."
    : `Check that it is running, and that this port of it is ${address.isTls ? "" : "not "}for TLS.`;
  return new PortError("no broker", `${broker} cannot be reached (${cause}). ${advice}`);
}

async function readAuthority(file: string): Promise<Buffer> {
  const pem = await readFile(file).catch((error: unknown) => {
    throw new PortError("no CA file", `The CA file cannot be read (${messageOf(error)}).`);
  });
  if (pem.includes("BEGIN CERTIFICATE")) return pem;
  throw new PortError("bad CA file", `"${file}" holds no certificate in PEM form, which begins BEGIN CERTIFICATE.`);
}

/** One connection, which keeps nothing back for later. Whoever asked for it makes the next one. */
export const connectBroker: ConnectBroker = async (request) => {
  const { address, login, clientId, topics, will } = request;
  const ca = address.isTls && login.caFile ? await readAuthority(login.caFile) : undefined;
  const { default: mqtt } = await import("mqtt");
  const client = mqtt.connect({
    protocol: address.isTls ? "mqtts" : "mqtt",
    host: address.host,
    port: address.port,
    ...(login.user && { username: login.user, password: login.password }),
    ca,
    clientId,
    will: { ...will, qos: 0, retain: false },
    keepalive: KEEP_ALIVE_S,
    connectTimeout: CONNECT_MS,
    reconnectPeriod: 0,
    queueQoSZero: false,
    // The cache is 65,536 buffers, made at the first write, while other ports may be playing.
    writeCache: false,
  });
  const socket = client.stream as Socket;
  // Nagle's algorithm would hold a note back until the one before it was acknowledged.
  socket.setNoDelay(true);
  const ended = new Promise<unknown>((resolve) => {
    client.on("error", resolve);
    client.on("close", () => resolve(new Error("the connection was closed")));
  });
  client.on("message", (_topic, payload, { retain }) => {
    if (!retain) request.message(payload);
  });
  const subscribed = new Promise((resolve) => client.once("connect", resolve)).then(() =>
    client.subscribeAsync(topics),
  );
  const failure = await Promise.race([
    ended,
    subscribed.then(
      () => undefined,
      (error: unknown) => error,
    ),
  ]);
  if (failure) {
    client.end(true);
    throw explain(address, failure);
  }
  void ended.then((error) => {
    const lost = `The connection to the broker at ${endpointText(address)} was lost (${messageOf(error)}).`;
    request.lost(new PortError("no broker", `${lost} Check the broker and the network.`));
  });
  return {
    publish: (topic, payload) => void client.publish(topic, payload, () => undefined),
    async close() {
      if (client.connected) {
        client.publish(will.topic, will.payload, () => undefined);
        await Promise.race([client.endAsync(), sleep(GOODBYE_MS)]);
      } else client.end(true);
      socket.destroy();
    },
  };
};
