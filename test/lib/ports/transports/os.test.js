const assert = require("node:assert/strict");
const { EventEmitter } = require("node:events");
const { mock } = require("node:test");
const { linksIn } = require("../../../../dist/lib/ports/transports/alsa-links");
const { osTransports } = require("../../../../dist/lib/ports/transports/os");
const { PortNames } = require("../../../../dist/lib/ports/transports/os-names");
const { VirtualClock } = require("../../../support/virtual-clock");

const settle = () => new Promise(setImmediate);

/** Stands in for RtMidi, which needs a MIDI system. */
function fakeSystem(names, platform = "linux") {
  const [handles, clock] = [[], new VirtualClock()];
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
    sendMessage = (bytes) => this.calls.push(`send ${[...bytes]}`);
  }
  return { handles, clock, open: osTransports(async () => ({ Input, Output }), clock, platform) };
}

describe("the system's MIDI ports", () => {
  afterEach(() => mock.timers.reset());

  it("names ports so that they survive a replug and stay distinct", () => {
    const names = ["UM:UM 1 24:0", "UM:UM 1 28:0", "IAC Bus 1"];
    const portNames = new PortNames().update(names);
    assert.deepEqual(portNames.choices(), ["UM:UM 1", "UM:UM 1 #2", "IAC Bus 1"]);
    assert.deepEqual(
      ["UM:UM 1 #2", "UM:UM 1 99:0", "UM:UM 1 28:0", "UM"].map((name) => portNames.find(name)),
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
    await settle();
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

  it("keeps each of two devices its name, whichever is replugged and wherever it lands", () => {
    const portNames = new PortNames();
    const found = (...names) => ["Robot", "Robot #2"].map((name) => names[portNames.update(names).find(name)]);
    assert.deepEqual(found("Robot 24:0", "Robot 28:0"), ["Robot 24:0", "Robot 28:0"]);
    assert.deepEqual(found("Robot 28:0"), [undefined, "Robot 28:0"]);
    assert.deepEqual(found("Robot 28:0", "Robot 32:0"), ["Robot 32:0", "Robot 28:0"]);
    assert.deepEqual(found("Robot 20:0", "Robot 32:0"), ["Robot 32:0", "Robot 20:0"]);
  });

  it("finds ALSA's virtual card under another card number, by its old name and by its new one", () => {
    const card = (n) => [0, 1].map((device) => `Virtual Raw MIDI ${n}-${device}:VirMIDI ${n}-${device}`);
    const listed = (n) => card(n).map((name, device) => `${name} ${16 + 4 * n + device}:0`);
    for (const portNames of [new PortNames(), new PortNames().update(listed(0))]) {
      portNames.update(listed(3));
      assert.deepEqual(
        [...card(0), ...card(3)].map((name) => portNames.find(name)),
        [0, 1, 0, 1],
      );
    }
  });

  for (const platform of ["darwin", "win32"]) {
    it(`tells two ports of the very same name apart on ${platform}, and trusts neither while one is gone`, async () => {
      mock.timers.enable({ apis: ["setInterval"] });
      const [names, lost] = [["Robot", "Robot"], []];
      const { handles, open } = fakeSystem(names, platform);
      const ports = ["Robot", "Robot #2"].map((address) => ({ kind: "os", address }));
      for (const port of ports) await open(port, "out", { lost: ({ brief }) => lost.push(brief) });
      assert.deepEqual(
        handles.map(({ calls }) => calls),
        [["open 0"], ["open 1"]],
      );
      names.pop();
      mock.timers.tick(1000);
      await settle();
      assert.deepEqual(lost, ["unplugged", "unplugged"]);
      await assert.rejects(open(ports[0], "out", {}), { brief: "unplugged" });
      names.push("Robot");
      await open(ports[1], "out", {});
      assert.deepEqual(handles.at(-1).calls, ["open 1"]);
    });

    it(`hands ${platform} a long SysEx message whole`, async () => {
      const [{ handles, open }, sysex] = [fakeSystem(["Robot"], platform), [0xf0, ...Array(9000).fill(1), 0xf7]];
      const transport = await open({ kind: "os", address: "Robot" }, "out", {});
      transport.write(sysex);
      await transport.close();
      assert.deepEqual(handles[0].calls, ["open 0", `send ${sysex}`, "destroy"]);
    });
  }

  it("takes a refused write for an unplug", async () => {
    const [{ handles, open }, lost] = [fakeSystem(["Robot"], "win32"), []];
    const transport = await open({ kind: "os", address: "Robot" }, "out", { lost: ({ brief }) => lost.push(brief) });
    handles[0].sendMessage = () => assert.fail("Internal RtMidi error");
    transport.write([0xf8]);
    await transport.close();
    assert.deepEqual(lost, ["unplugged"]);
  });

  it("has no virtual ports on Windows", async () => {
    const { open } = fakeSystem([], "win32");
    await assert.rejects(open({ kind: "virtual", address: "Tutti" }, "in", {}), { brief: "no virtual ports" });
  });

  it("keeps a virtual port for ten seconds, deaf, in case a deploy wants it again", async () => {
    const [{ handles, clock, open }, heard] = [fakeSystem([]), []];
    for (const waitMs of [9999, 9999]) {
      const transport = await open({ kind: "virtual", address: "Tutti" }, "in", { data: ([byte]) => heard.push(byte) });
      handles[0].emit("messageBuffer", 0, [0xfa]);
      await transport.close();
      handles[0].emit("messageBuffer", 0, [0xfc]);
      clock.advance(waitMs);
    }
    assert.deepEqual([handles.length, handles[0].calls.at(-1), heard], [1, "virtual Tutti", [0xfa, 0xfa]]);
    clock.advance(1);
    assert.equal(handles[0].calls.at(-1), "destroy");
  });

  it("does not offer RtMidi's own ports", () => {
    const names = ["RtMidi Output Client:RtMidi Output 128:0", "RtMidi Input Client:Tutti 129:0"];
    assert.deepEqual(new PortNames().update(names).choices(), ["RtMidi Input Client:Tutti"]);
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
