const assert = require("node:assert/strict");
const { off, on } = require("../support/midi");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");

describe("midi-in", () => {
  const load = virtualFlows();

  async function hearing(settings, bytes) {
    const flow = await load([
      { id: "in", type: "midi-in", port: "port", ...settings, wires: [["got"]] },
      { id: "port", type: "midi-port", kind: "serial", address: "line" },
      { id: "got", type: "helper" },
      ...CATCH,
    ]);
    flow.lines.line.data(bytes);
    flow.clock.stall(30);
    await flow.settle();
    return { flow, payloads: () => flow.received("got").map(({ payload }) => payload) };
  }

  it("stamps messages with their arrival, not with when the flow got to them", async () => {
    const { flow, payloads } = await hearing({}, [5, 0x90, 43, 0xf8, 100, 43, 0]);
    assert.deepEqual(payloads(), [{ type: "clock" }, on(43), off(43)]);
    assert.deepEqual(flow.received("got")[1].timing, { origin: flow.startMs, due: flow.startMs, latency: 0 });
  });

  it("filters by channel and type", async () => {
    const { payloads } = await hearing(
      { channels: "2-3", types: "noteon,start" },
      [0x90, 1, 100, 0x91, 2, 100, 2, 0, 0xc1, 1, 0xf8, 0xfa],
    );
    assert.deepEqual(payloads(), [on(2, 2), { type: "start" }]);
  });

  it("gives bytes, or node-red-contrib-midi's shape", async () => {
    assert.deepEqual((await hearing({ format: "bytes" }, [0x90, 1, 9, 1, 0])).payloads(), [
      [0x90, 1, 9],
      [0x90, 1, 0],
    ]);
    const { flow, payloads } = await hearing({ format: "contrib" }, [0x91, 1, 9]);
    assert.deepEqual(payloads(), [[1, 9]]);
    assert.deepEqual(flow.received("got")[0].midi, {
      type: "noteon",
      channel: 2,
      data: [1, 9],
      raw: [0x91, 1, 9],
      deltaTime: 0,
    });
  });

  it("lets go of held keys when the keyboard is unplugged", async () => {
    const { flow, payloads } = await hearing({}, [0x90, 43, 100]);
    flow.lines.line.lost(new Error("pulled"));
    await flow.settle();
    assert.deepEqual(payloads(), [on(43), off(43)]);
    assert.match(caught(flow)[0], /pulled/);
  });

  it("reports a message that is cut short", async () => {
    const { flow } = await hearing({}, [0x90, 43, 0xc0, 1]);
    assert.match(caught(flow)[0], /cut short. Check the cable and the baud rate/);
  });
});
