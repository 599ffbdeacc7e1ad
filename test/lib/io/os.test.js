const assert = require("node:assert/strict");
const { EventEmitter } = require("node:events");
const { mock } = require("node:test");
const { linksIn } = require("../../../dist/lib/io/transports/alsa-links");
const { osTransports } = require("../../../dist/lib/io/transports/os");
const { choices, findPort, stableNames } = require("../../../dist/lib/io/transports/os-names");

/** Stands in for RtMidi, which needs a MIDI system. */
function fakeSystem(names) {
  const handles = [];
  class Handle extends EventEmitter {
    calls = [];
    constructor() {
      super();
      handles.push(this);
    }
    getPortCount = () => names.length;
    getPortName = (index) => names[index];
    openPort = (index) => this.calls.push(`open ${index}`);
    openVirtualPort = (name) => this.calls.push(`virtual ${name}`);
    destroy = () => this.calls.push("destroy");
  }
  class Input extends Handle {
    ignoreTypes = (...flags) => this.calls.push(`ignore ${flags}`);
  }
  class Output extends Handle {
    sendMessage = (bytes) => this.calls.push(`send ${bytes}`);
  }
  return { handles, open: osTransports(async () => ({ Input, Output })) };
}

describe("the system's MIDI ports", () => {
  afterEach(() => mock.timers.reset());

  it("names ports so that they survive a replug and stay distinct", () => {
    const names = ["UM:UM 1 24:0", "UM:UM 1 28:0", "IAC Bus 1"];
    assert.deepEqual(stableNames(names), ["UM:UM 1", "UM:UM 1 #2", "IAC Bus 1"]);
    assert.deepEqual(
      ["UM:UM 1 #2", "UM:UM 1 99:0", "UM:UM 1 28:0", "UM"].map((name) => findPort(names, name)),
      [1, 0, 1, -1],
    );
  });

  it("opens by name, sends, notices an unplug, and gives the client back", async () => {
    mock.timers.enable({ apis: ["setInterval"] });
    const [names, lost] = [["Other 14:0", "Robot 24:0"], []];
    const { handles, open } = fakeSystem(names);
    const transport = await open({ kind: "os", address: "Robot" }, "out", { lost: ({ brief }) => lost.push(brief) });
    transport.write([144, 43, 1]);
    mock.timers.tick(1000);
    names.pop();
    mock.timers.tick(1000);
    await transport.close();
    assert.deepEqual(lost, ["unplugged"]);
    assert.deepEqual(handles[0].calls, ["open 1", "send 144,43,1", "destroy"]);
  });

  it("does not take a second device of the same name for one that was unplugged", async () => {
    const names = ["Robot 24:0", "Robot 28:0"];
    const [{ open }, port] = [fakeSystem(names), { kind: "os", address: "Robot" }];
    await (await open(port, "out", {})).close();
    names.shift();
    await assert.rejects(open(port, "out", {}), { brief: "port not found" });
    names.unshift("Robot 24:0");
    await (await open(port, "out", {})).close();
  });

  it("does not offer RtMidi's own ports", () => {
    assert.deepEqual(choices(["RtMidi Output Client:RtMidi Output 128:0", "RtMidi Input Client:Tutti 129:0"]), [
      "RtMidi Input Client:Tutti",
    ]);
  });

  it("reads a port's links from ALSA's table", () => {
    const table = [
      'Client   2 : "Other" [Kernel]',
      '  Port   0 : "Other" (RWe-)',
      "    Connected From: 130:0",
      'Client  20 : "Robot" [Kernel]',
      '  Port   0 : "Robot 1" (RWeX)',
      "    Connecting To: 128:0[r:0], 131:1",
      '  Port   1 : "Robot 2" (RWeX)',
      "    Connected From: 129:0",
    ].join("\n");
    const links = [
      ["0", "in"],
      ["0", "out"],
      ["1", "out"],
    ].map(([port, direction]) => linksIn(table, "20", port, direction));
    assert.deepEqual(links, [["128:0", "131:1"], [], ["129:0"]]);
  });

  it("hears every type of message on a virtual port", async () => {
    const [{ handles, open }, heard] = [fakeSystem([]), []];
    await open({ kind: "virtual", address: "Tutti" }, "in", { data: (bytes) => heard.push(...bytes) });
    handles[0].emit("messageBuffer", 0, Buffer.from([0xf8]));
    assert.deepEqual(handles[0].calls, ["ignore false,false,false", "virtual Tutti"]);
    assert.deepEqual(heard, [0xf8]);
  });

  it("names the devices that there are when one is missing", async () => {
    const { handles, open } = fakeSystem(["Other 14:0"]);
    await assert.rejects(open({ kind: "os", address: "Robot" }, "out", {}), /no MIDI device called "Robot".*"Other"/);
    assert.deepEqual(handles[0].calls, ["destroy"]);
  });

  it("says when there is no MIDI system", async () => {
    const open = osTransports(() => Promise.reject(new Error("no library")));
    await assert.rejects(open({ kind: "os", address: "Robot" }, "out", {}), { brief: "no MIDI system" });
  });
});
