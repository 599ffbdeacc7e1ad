const assert = require("node:assert/strict");
const { control, off, on } = require("../support/midi");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");

describe("drumbot-map", () => {
  const load = virtualFlows();
  const drums = (settings) =>
    load([{ id: "map", type: "drumbot-map", ...settings, wires: [["got"]] }, { id: "got", type: "helper" }, ...CATCH]);

  it("passes on note-ons alone, at once, with the robot's wait as latency", async () => {
    const flow = await drums();
    for (const payload of [off(35, 10), on(35, 10, 0), control(7, 1), on(35, 10)])
      await flow.send("map", { payload, timing: { origin: 1, due: 6, latency: 5 } });
    assert.deepEqual(
      flow.received("got").map(({ payload, timing }) => [payload, timing]),
      [[on(36, 10), { origin: 1, due: 6, latency: 1975 }]],
    );
  });

  it("counts the wait that it is given, and sends on the channel that the robot listens to", async () => {
    const flow = await drums({ latencyMs: "1962", channel: "10" });
    assert.deepEqual([flow.statuses.map, flow.services.costOf("map").deviceMs], ["adds 1962 ms", 1962]);
    await flow.send("map", { payload: on(36, 11) });
    const [{ payload, timing }] = flow.received("got");
    assert.deepEqual([payload, timing.latency], [on(36, 10), 1962]);
  });

  it("warns once for each drum that it lacks", async () => {
    const flow = await drums({ unmapped: "drop" });
    for (let n = 0; n < 100; n++) await flow.send("map", { payload: on(56, 10) });
    await flow.advance(20_000);
    assert.deepEqual(flow.warnings, [
      "No arm that is on has Cowbell (note 56), so it is dropped. To play it, add it to an arm.",
    ]);
    assert.deepEqual([flow.received("got"), flow.statuses.map], [[], "100/100 dropped"]);
  });

  it("uses the arms that it is given", async () => {
    const flow = await drums({ arms: [{ drums: [{ songNote: "56", robotNote: "60" }] }] });
    await flow.send("map", { payload: on(56) });
    assert.deepEqual(flow.received("got")[0].payload, on(60));
  });

  it("reports a bad table on deploy, and for each message", async () => {
    const flow = await drums({ arms: [{ drums: [{ songNote: 38, robotNote: 200 }] }] });
    await flow.send("map", { payload: on(38) });
    assert.deepEqual(caught(flow), Array(2).fill("A robot note must be a whole number from 0 to 127, but it is 200."));
  });
});
