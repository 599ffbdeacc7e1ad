const assert = require("node:assert/strict");
const { MEASURES } = require("../../dist/lib/measure/calibration/rows");
const { output, virtualFlows } = require("../support/virtual-flow");

const wait = (id, deviceMs, target) => ({
  id,
  name: id,
  type: "delay-to-total",
  mode: "auto",
  deviceMs,
  wires: [[target]],
});
const map = (latencyMs) => ({ id: "map", name: "DrumBot", type: "drumbot-map", latencyMs, wires: [["Wait"]] });

describe("timing-verdict's advice on a device", () => {
  const load = virtualFlows();

  async function advice(afterMs, playing, [reference, device] = ["reference", "device"]) {
    const flow = await load([
      { id: "notes", type: "test-notes", pattern: "steady", wires: [[reference], [device], ["verdict"]] },
      { id: "verdict", type: "timing-verdict", wires: [["got"]] },
      { id: "got", type: "helper" },
      ...output("reference", "mechbass"),
      ...output("device", "drumbot"),
      { id: "show", type: "midi-out", port: "device-port" },
      ...playing,
    ]);
    const payload = [0, 1, 2].map(() => ({ from: 0, to: 0, measure: MEASURES.device, latency: afterMs }));
    await flow.send("verdict", { payload });
    await flow.finishWork();
    return flow
      .received("got")[0]
      .verdict.text.replace(/ 3 of 3 notes.*/, "")
      .replace(/ on the tab "[^"]*"/g, "");
  }

  it("puts DrumBot's time in its own node, in place of what that counts", async () => {
    assert.equal(
      await advice(1962, [map(), wait("Wait", 0, "show")]),
      'The device takes 1962 ms. Type 1962 into "Robot waits" in "DrumBot", in place of 1970.',
    );
  });

  it("changes nothing on a path that counts it already", async () => {
    assert.match(await advice(1962, [map(1950), wait("Wait", 12, "show")]), /change nothing/);
  });

  it("takes out a time that is counted twice", async () => {
    assert.equal(
      await advice(1970, [map(), wait("Wait", 1970, "show")]),
      'The device takes 1970 ms. Type 0 into "Device takes" in "Wait", in place of 1970.',
    );
  });

  it("names each delay before any other device, and adds the reference's own time", async () => {
    const playing = [wait("One", 0, "show"), wait("Two", 5, "show"), wait("Bass", 20, "reference")];
    assert.match(
      await advice(-8, playing),
      /takes 12 ms, with the 20 ms .* 12 into "Device takes" in "One"\. .* in "Two", in place of 5/,
    );
  });

  it("allows for delays that the test itself went through", async () => {
    const playing = [map(), wait("Wait", 0, "show"), wait("Bass", 0, "reference")];
    assert.match(await advice(-8, playing, ["Bass", "map"]), /Type 1962 into "Robot waits"/);
  });

  it("warns against counting DrumBot twice, even if no flow plays it yet", async () => {
    assert.match(
      await advice(1962, []),
      /type 1962 into "Robot waits" in its drumbot-map, and leave "Device takes" at 0/,
    );
  });

  it("speaks in general of a device that no flow plays", async () => {
    assert.match(await advice(12, []), /^Type 12 into "Device takes" in this device's delay-to-total/);
  });
});
