const assert = require("node:assert/strict");
const { drumbot } = require("../../../../dist/lib/sim/devices/drumbot");
const { loopback } = require("../../../../dist/lib/sim/devices/loopback");
const { simulatedTransports } = require("../../../../dist/lib/sim/devices/transport");

describe("a simulated port", () => {
  it("tells of a drum as a drum, of any other sound as a bar, and of a cable not at all", async () => {
    const actions = [];
    const keys = { receive: (_bytes, arrivalMs) => ({ soundsAtMs: arrivalMs + 50 }) };
    for (const device of [drumbot, keys, loopback]) {
      const open = simulatedTransports({ nowMs: () => 1000 }, () => device);
      const port = await open({ identity: "it" }, "out", { data() {}, acted: (action) => actions.push(action) });
      port.write([0x99, 38, 90]);
    }
    const note = { note: 38, velocity: 90 };
    assert.deepEqual(actions, [
      { kind: "drum", atMs: drumbot.receive([0x99, 38, 90], 1000).soundsAtMs, ...note },
      { kind: "bar", atMs: 1050, ...note },
    ]);
  });
});
