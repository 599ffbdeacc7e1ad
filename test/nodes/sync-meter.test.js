const assert = require("node:assert/strict");
const { near, on } = require("../support/midi");
const { output, virtualFlows } = require("../support/virtual-flow");

describe("sync-meter", () => {
  const load = virtualFlows();
  const meter = (bassPort) =>
    load([
      {
        id: "meter",
        type: "sync-meter",
        firstPort: "bass-port",
        secondPort: "drums-port",
        wires: [["verdict"], ["each"]],
      },
      { id: "verdict", type: "helper" },
      { id: "each", type: "helper" },
      ...output("bass", "mechbass", bassPort),
      ...output("drums", "drumbot"),
    ]);

  it("goes by when the robots sound, not by what the messages claim", async () => {
    const flow = await meter({ scatterMs: 0 });
    const timing = { origin: flow.startMs, due: flow.startMs, latency: 1970 };
    for (const id of ["bass", "drums"]) await flow.send(id, { payload: on(43), timing });
    await flow.advance(5000);
    near(flow.received("each")[0].payload, -1970);
    assert.equal(
      flow.received("verdict")[0].payload,
      "Simulated: 1970 ms apart on average, 1970 ms at worst; 0/1 within 10 ms.",
    );
    assert.equal(flow.statuses.meter, "simulated: 1970 ms");
  });

  it("stays idle, with no error, beside a real robot", async () => {
    const flow = await meter({ kind: "serial" });
    assert.deepEqual([flow.statuses.meter, flow.errors], ["simulated only", []]);
  });
});
