/** An MQTT broker and UDP on a virtual clock, under the real transports. */
const { mqttTransports } = require("../../dist/lib/ports/mqtt/transport");
const { oscTransports } = require("../../dist/lib/ports/osc/transport");
const { PortError } = require("../../dist/lib/ports/transports/transport");

/** The wall clock less the virtual one. */
const WALL_OFFSET_MS = 1_800_000_000_000;

/** Another computer's clock, as seen from the true one. */
function skewedClock(clock, offsetMs, ppm) {
  const rate = 1 + ppm / 1e6;
  const toTrueMs = (ms) => (ms - offsetMs) / rate;
  return {
    toTrueMs,
    nowMs: () => clock.nowMs() * rate + offsetMs,
    // Rounding must not make it early.
    setTimer: (atMs, fire) => clock.setTimer(toTrueMs(atMs) + 1e-6, fire),
  };
}

class VirtualNetwork {
  /** Gives the delay of one packet between the broker and a `midi-in`'s end, either way. */
  delayMs = () => 1;
  /** Says whether the broker drops a packet. */
  drops = () => false;
  /** Why the broker turns clients away, if it does. */
  refusal;
  /** `{ topic, payload }` of all that the broker has got, and `{ port, packet, atMs }` of all UDP. */
  published = [];
  datagrams = [];
  logins = [];
  #clients = new Set();
  #listeners = new Map();
  #stalledUntilMs = -Infinity;

  constructor(clock) {
    this.clock = clock;
    const wallNowMs = () => Math.floor(clock.nowMs()) + WALL_OFFSET_MS;
    this.transports = {
      mqtt: mqttTransports(clock, this.connect),
      osc: oscTransports(clock, this.#openUdp, wallNowMs),
    };
  }

  /** Opens a port. What is sent to it is added to `wire`. */
  async open(port, direction, events, wire) {
    const transport = await this.transports[port.kind](port, direction, events);
    const { early } = transport;
    const log = (bytes) => void wire.push({ bytes, atMs: this.clock.nowMs() });
    return {
      ...transport,
      write: (bytes) => (log(bytes), transport.write(bytes)),
      early: early && {
        send: (owner, timed) => (log(timed.bytes), early.send(owner, timed)),
        stop: (owner, panic) => early.stop(owner, panic),
      },
    };
  }

  /** Nothing crosses for a while, and then all of it does, as on TCP. */
  stall(ms) {
    this.#stalledUntilMs = this.clock.nowMs() + ms;
  }

  stopBroker() {
    this.refusal = new PortError("no broker", "The broker cannot be reached.");
    for (const client of this.#clients) client.lost(this.refusal);
    this.#clients.clear();
  }

  publish(topic, payload) {
    this.published.push({ topic, payload });
    if (this.drops(payload)) return;
    for (const client of this.#clients)
      if (client.topics.includes(topic)) client.down(() => client.message(Buffer.from(payload)));
  }

  sendUdp(port, packet) {
    this.datagrams.push({ port, packet: Buffer.from(packet), atMs: this.clock.nowMs() });
    this.clock.setTimer(this.clock.nowMs(), () => this.#listeners.get(port)?.packet(Buffer.from(packet)));
  }

  connect = async (request) => {
    this.logins.push(request.login);
    if (this.refusal) throw this.refusal;
    const isFar = request.topics.length > 1;
    const [client, up] = [{ ...request, down: this.#lane(isFar) }, this.#lane(isFar)];
    this.#clients.add(client);
    const publish = (topic, payload) => this.#clients.has(client) && up(() => this.publish(topic, payload));
    return {
      publish,
      close: async () => {
        publish(request.will.topic, request.will.payload);
        this.#clients.delete(client);
      },
    };
  };

  /** One way of a TCP connection: a slow packet holds up those behind it. */
  #lane(isFar) {
    let lastMs = this.clock.nowMs();
    return (deliver) => {
      const nowMs = this.clock.nowMs();
      lastMs = Math.max(lastMs, isFar ? Math.max(nowMs, this.#stalledUntilMs) + this.delayMs() : nowMs);
      this.clock.setTimer(lastMs, deliver);
    };
  }

  #openUdp = async ({ port }, direction, events) => {
    if (direction === "in" && this.#listeners.has(port)) throw new PortError("port in use", "The port is in use.");
    if (direction === "in") this.#listeners.set(port, events);
    return {
      send: (packet) => this.sendUdp(port, packet),
      close: async () => void (direction === "in" && this.#listeners.delete(port)),
    };
  };
}

module.exports = { VirtualNetwork, skewedClock, WALL_OFFSET_MS };
