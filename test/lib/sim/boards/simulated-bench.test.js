const assert = require("node:assert/strict");
const { Board } = require("../../../../dist/lib/ports/boards/board");
const { SimulatedBench } = require("../../../../dist/lib/sim/boards/simulated-bench");
const { assertWithin, backToBack, pulses } = require("../../../support/bench");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("the driver on the simulated bench", () => {
  const benches = [];
  afterEach(() => Promise.all(benches.splice(0).map((bench) => bench.close())));

  async function rig() {
    const bench = new SimulatedBench();
    benches.push(bench);
    // A clock that never moves, so that a slow machine cannot look like silence.
    const open = (role) => Board.open(bench.link(role), new VirtualClock());
    return { bench, open, sender: await open("send"), reader: await open("read") };
  }

  it("runs a trial through a device, with the same edges each time", async () => {
    const trial = async () => {
      const { bench, sender, reader } = await rig();
      await bench.setDevice({ kind: "polling", latencyMs: 300 });
      const listening = await reader.listen({});
      await bench.beginTake();
      const sent = await sender.run({ count: 200, intervalMs: 2 });
      const read = await listening.stop();
      return { sent, read, take: await bench.endTake() };
    };
    const { sent, read, take } = await trial();
    assert.deepEqual([sent.triggers, read.triggers, take.readTrigger.length, take.sent.length], [200, 200, 400, 600]);
    assert.deepEqual((await trial()).take, take);
  });

  it("feeds a pad's bytes, and says where in the take they fell", async () => {
    const { bench, reader } = await rig();
    let heard;
    const listening = await reader.listen({ triggers: "note-ons" }, (triggers) => (heard = triggers));
    await bench.beginTake();
    const zeroMs = await bench.feed([0, 9000].flatMap((atMs) => backToBack([0x99, 38, 100], atMs)));
    assert.equal(heard, 2);
    const [first, second] = pulses((await bench.endTake()).readTrigger);
    assertWithin(first.onMs - zeroMs, -0.02, 0.04);
    assertWithin(second.onMs - zeroMs, 8999.98, 9000.04);
    assert.equal((await listening.stop()).noteOns, 2);
  });

  it("stops a run that would take weeks", async () => {
    const { sender } = await rig();
    const counts = await sender.run({ count: 1_000_000, intervalMs: 2000 }, () => void sender.stop());
    assert.equal(counts.stopped, true);
  });

  it("opens a board once at a time, and again after it is closed", async () => {
    const { bench, open, sender } = await rig();
    await assert.rejects(open("send"), /in use/);
    await sender.close();
    const again = await open("send");
    await bench.beginTake();
    await again.sendBytes({ bytes: [0x90, 0x3c, 0x7f], output: "bit-bang", baud: 15_625 });
    const bytes = (await bench.endTake(15_625)).sent.map(({ byte }) => byte);
    assert.deepEqual(bytes, [0x90, 0x3c, 0x7f]);
  });

  it("refuses what makes no sense, and carries on", async () => {
    const { bench } = await rig();
    await assert.rejects(bench.endTake(), /No take has begun/);
    await assert.rejects(bench.setDevice({ kind: "toaster" }), /must be one of cable/);
    await assert.rejects(bench.feed([{ byte: 1, atMs: Infinity }]), /A byte's time/);
    await bench.beginTake();
  });

  it("ends whatever is waiting when it closes", async () => {
    const { bench, sender } = await rig();
    await bench.beginTake();
    const waits = [sender.run({ count: 1_000_000, intervalMs: 2000 }), bench.endTake()];
    const rejected = waits.map((wait) => assert.rejects(wait, /has been closed/));
    await Promise.all([bench.close(), ...rejected]);
  });
});
