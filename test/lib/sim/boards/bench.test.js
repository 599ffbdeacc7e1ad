const assert = require("node:assert/strict");
const { deviceSettings } = require("../../../../dist/lib/sim/boards/device-settings");
const { parse } = require("../../../../dist/lib/base/schema");
const { createDevice } = require("../../../../dist/lib/sim/boards/devices");
const { parseHex } = require("../../../../dist/lib/sim/boards/image");
const { assertWithin, poweredBench } = require("../../../support/bench");

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function through(device, command) {
  const rig = poweredBench();
  rig.bench.setDevice(device.receive ? device : createDevice(parse(deviceSettings, device)));
  return rig.take(command);
}

/** What the device adds to a cable's time, message by message. */
function addedMs(device, command) {
  const cable = through({ kind: "cable" }, command).readPulses;
  return through(device, command).readPulses.map(({ onMs }, index) => onMs - cable[index].onMs);
}

describe("the emulated bench", () => {
  it("gives the same edges whether or not it leaps over sleep and delay loops", () => {
    const takes = (options) => {
      const { take } = poweredBench(options);
      return ["uart", "software-serial", "bit-bang"].map((output) =>
        take(`send output=${output} count=6 interval=2300`),
      );
    };
    assert.deepEqual(takes({}), takes({ stepwise: true }));
  });

  it("sends at the rate that UBRR gives, not the rate that was asked for", () => {
    const { midiOut } = poweredBench().take("bytes baud=46875 hex=55");
    assertWithin(midiOut[1].atMs - midiOut[0].atMs, 0.021_499, 0.021_501);
  });

  it("leaves quiet at both ends of a take, after what a slow device still holds", () => {
    const take = through({ kind: "steady", latencyMs: 700 }, "send count=2");
    assert.equal(take.readPulses.length, 2);
    assertWithin(take.sendTrigger[0].atMs, 50, 60);
    assertWithin(take.durationMs - take.readTrigger.at(-1).atMs, 49, 60);
  });

  it("shows the latency that a steady interface was given", () => {
    const added = addedMs({ kind: "steady", latencyMs: 2.5, jitterMs: 0 }, "send count=40 interval=1000");
    for (const ms of added) assertWithin(ms, 2.49, 2.51);
  });

  it("spreads a polling interface's latency over one poll", () => {
    const added = addedMs({ kind: "polling", latencyMs: 2, jitterMs: 0 }, "send count=250 interval=2000");
    assertWithin(Math.min(...added), 1.99, 2.05);
    assertWithin(Math.max(...added), 2.95, 3.02);
    assertWithin(mean(added), 2.47, 2.53);
  });

  it("lets a congested interface keep up, then back up, then lose whole messages", () => {
    const device = { kind: "congested", jitterMs: 0 };
    for (const ms of addedMs(device, "send count=40 interval=2000")) assertWithin(ms, 1.49, 1.51);
    assertWithin(addedMs(device, "send count=100 interval=1000").at(-1), 26.2, 26.3);
    const { readCounts } = through(device, "send count=400 interval=1000");
    assertWithin(readCounts.triggers, 350, 354);
    assert.equal(readCounts.strayBytes + readCounts.cutShort, 0);
  });

  it("repeats a seed, and differs with another", () => {
    const edges = (seed) => through({ kind: "steady", jitterMs: 0.1, seed }, "send count=10").readTrigger;
    assert.deepEqual(edges(7), edges(7));
    assert.notDeepEqual(edges(7), edges(8));
  });

  it("does not let a device answer before it has heard", () => {
    const take = through({ receive: ({ byte }) => [{ byte, atMs: 0 }] }, "send count=2");
    assertWithin(take.readPulses[0].onMs - take.sent[0].atMs, 0.3, 0.35);
  });

  it("refuses a damaged image", () => {
    assert.equal(parseHex(":020000000C945E\n:00000001FF\n")[0], 0x940c);
    for (const text of [":020000000C945F\n:00000001FF", ":020000000C945E", ""]) {
      assert.throws(() => parseHex(text), /damaged/);
    }
  });
});
