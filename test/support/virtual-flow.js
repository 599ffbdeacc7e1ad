/** Runs flows in Node-RED's test helper, with the real nodes and I/O engine on a virtual clock. */
const { setImmediate: turn, setTimeout: sleep } = require("node:timers/promises");
const helper = require("node-red-node-test-helper");
const { hooks } = require("@node-red/util");
const { Engine } = require("../../dist/lib/ports/io/engine");
const { createDevice, simulatedTransports } = require("../../dist/lib/sim/devices/transport");
const { PortError } = require("../../dist/lib/ports/transports/transport");
const { pendingWorkCount } = require("../../dist/lib/base/jobs/pending-work");
const { scriptsAreBusy } = require("../../dist/lib/play/python/runner");
const { scratchFolder } = require("./scratch");
const { servicesOf, useClockAndEngine } = require("../../dist/nodes/shared/services");
const { VirtualNetwork } = require("./virtual-network");
const { VirtualClock } = require("./virtual-clock");

const PACK = Object.values(require("../../package.json")["node-red"].nodes).map((file) => require(`../../${file}`));
const CORE = ["common/05-junction", "common/20-inject", "common/60-link", "common/90-comment"]
  .concat("function/10-switch", "function/15-change", "function/89-trigger")
  .map((name) => require(`@node-red/nodes/core/${name}.js`));

/** The core debug node cannot load without an editor. */
const debugNode = (RED) =>
  RED.nodes.registerType("debug", function (config) {
    RED.nodes.createNode(this, config);
  });

helper.init(require.resolve("node-red"));

/** Puts nodes on one tab, and gives each the wires that Node-RED expects. */
function onTab(nodes) {
  if (nodes.some((node) => node.type === "tab")) return nodes;
  const place = (node) =>
    ["midi-port", "string-instrument", "key-instrument", "audio-device", "arduino-board", "subflow"].includes(node.type)
      ? node
      : { z: "tab", x: 0, y: 0, wires: [], ...node };
  return [{ id: "tab", type: "tab" }, ...nodes.map(place)];
}

class VirtualFlow {
  clock = new VirtualClock();
  network = new VirtualNetwork(this.clock);
  /** What each port's device was sent, by address: `{ bytes, atMs, soundsAtMs }`. */
  wires = {};
  devices = {};
  /** The events of each open serial port, by address. A port is absent while its address is in `missing`. */
  lines = {};
  missing = new Set();
  /** A port takes no more while its address is in here. */
  busy = new Set();
  /** Each real opening and closing of a port, such as "open line". */
  portLog = [];
  errors = [];
  warnings = [];
  statuses = {};
  #received = {};
  #activity = 0;

  async load(
    nodes,
    { device = createDevice, missing = [], openingMs = 0, folder = scratchFolder(), credentials, openListening } = {},
  ) {
    if (nodes.some(({ kind }) => kind === "osc")) await import("osc-min");
    this.missing = new Set(missing);
    this.folder = folder;
    this.openingMs = openingMs;
    helper.settings({ userDir: folder });
    useClockAndEngine({ clock: this.clock, startEngine: (events) => this.#startEngine(events, device), openListening });
    hooks.add("onReceive.virtual", ({ msg, destination }) => {
      this.#activity++;
      if (["helper", "debug"].includes(destination.node.type)) {
        (this.#received[destination.id] ??= []).push({ ...msg, atMs: this.clock.nowMs() });
      }
    });
    await helper.load([(RED) => this.#watch(RED), debugNode, ...CORE, ...PACK], onTab(nodes), credentials);
    await this.settle();
    this.startMs = this.clock.nowMs();
    return this;
  }

  /** `type` is "full", "flows" or "nodes", as on the Deploy button. */
  async deploy(nodes, type) {
    await helper.setFlows(onTab(nodes), type);
    await this.settle();
  }

  async unload() {
    await helper.unload();
    this.stopWatching();
    hooks.remove("*.virtual");
    useClockAndEngine();
  }

  node(id) {
    return helper.getNode(id);
  }

  /** The messages that a helper or debug node has got, each with its `atMs`. */
  received(id) {
    return this.#received[id] ?? [];
  }

  bytes(address) {
    return (this.wires[address] ?? []).map(({ bytes }) => bytes);
  }

  strikes(address) {
    return (this.wires[address] ?? []).filter(({ soundsAtMs }) => soundsAtMs !== undefined);
  }

  get queued() {
    return this.services.queue.size + (this.engine?.queue.size ?? 0);
  }

  async send(id, msg) {
    helper.getNode(id).receive(msg);
    await this.settle();
  }

  async advance(ms) {
    const endMs = this.clock.nowMs() + ms;
    while (this.clock.step(endMs)) await this.settle();
  }

  /** Waits for what runs in other threads and processes, which the virtual clock does not govern. */
  async finishWork() {
    do await sleep(2);
    while (pendingWorkCount() > 0 || (await this.settle(), pendingWorkCount() > 0));
  }

  /** Node-RED takes a turn of the event loop for each wire. Python takes no virtual time. */
  async settle() {
    for (let quiet = 0; quiet < 2;) {
      const before = this.#activity;
      await turn();
      for (; scriptsAreBusy(); this.#activity++) await sleep(1);
      quiet = this.#activity === before ? quiet + 1 : 0;
    }
  }

  #watch(RED) {
    // The helper's spies keep a stack trace of every message and log line, which takes most of a long song's time.
    helper._sandbox.restore();
    this.services = servicesOf(RED);
    const onStatus = ({ id, status }) => (this.statuses[id] = status?.text);
    const handler = {
      emit: (_event, { level, msg, id }) =>
        (level === 20 ? this.errors : level === 30 && id ? this.warnings : []).push(String(msg)),
    };
    const log = helper._log;
    RED.events.on("node-status", onStatus);
    log.addHandler(handler);
    this.stopWatching = () => {
      RED.events.off("node-status", onStatus);
      log.removeHandler(handler);
    };
  }

  #startEngine(events, device) {
    const { clock } = this;
    const simulated = simulatedTransports(clock, (port) => (this.devices[port.address] = device(port)));
    const openTransport = async (port, direction, line) => {
      if (this.missing.has(port.address)) throw new PortError("port not found", `"${port.address}" does not exist.`);
      if (this.openingMs) await new Promise((resolve) => clock.setTimer(clock.nowMs() + this.openingMs, resolve));
      this.lines[port.address] = line;
      this.portLog.push(`open ${port.address}`);
      if (port.kind === "osc" || port.kind === "mqtt")
        return this.network.open(port, direction, line, (this.wires[port.address] ??= []));
      const transport = port.kind === "simulated" ? await simulated(port, direction, line) : undefined;
      const write = (bytes) => {
        const soundsAtMs = transport?.write(bytes);
        (this.wires[port.address] ??= []).push({ bytes, atMs: clock.nowMs(), soundsAtMs });
        return soundsAtMs;
      };
      const { busy } = this;
      return {
        write,
        isUsbSerial: port.address.includes("USB"),
        close: async () => void this.portLog.push(`close ${port.address}`),
        get isBusy() {
          return busy.has(port.address);
        },
      };
    };
    const across = (deliver) => (value) => {
      const copy = JSON.parse(JSON.stringify(value));
      this.#activity++;
      queueMicrotask(() => deliver(copy));
    };
    const engine = new Engine({ clock, chores: clock, openTransport, report: across(events.report), unread: () => 0 });
    this.engine = engine;
    this.killEngine = (cause = "SIGKILL") => {
      engine.queue.flush = () => {};
      events.lost(cause);
    };
    return { request: across((request) => engine.request(request)), end: this.killEngine };
  }
}

/** Gives a function that loads a flow, which is unloaded after the test. */
function virtualFlows() {
  let flow;
  const unload = async () => {
    await flow?.unload();
    flow = undefined;
  };
  afterEach(unload);
  return async (nodes, options) => {
    await unload();
    flow = new VirtualFlow();
    return flow.load(nodes, options);
  };
}

/** A `midi-out` and its port. Its device is known by `address`. */
const output = (id, address, port = {}) => [
  { id, type: "midi-out", port: `${id}-port` },
  { id: `${id}-port`, type: "midi-port", kind: "simulated", address, ...port },
];

/** A Catch node, whose messages are received by "caught". */
const CATCH = [
  { id: "catch", type: "catch", wires: [["caught"]] },
  { id: "caught", type: "helper" },
];

const caught = (flow) => flow.received("caught").map(({ error }) => error.message);

module.exports = { VirtualFlow, virtualFlows, output, CATCH, caught };
