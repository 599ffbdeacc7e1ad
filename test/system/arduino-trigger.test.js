/** The node on a real serial port, with the emulated firmware at the far end of the cable. */
const assert = require("node:assert/strict");
const { serialLink } = require("../../dist/lib/ports/boards/serial-link");
const { SimulatedBench } = require("../../dist/lib/sim/boards/simulated-bench");
const { inRow } = require("../support/lab");
const { serialCable, until } = require("../support/processes");
const { virtualFlows, caught } = require("../support/virtual-flow");

describe("arduino-trigger on a serial port", () => {
  const load = virtualFlows();
  let cable, far, bench, usb, flow;

  beforeEach(async () => {
    [cable, bench, usb] = [await serialCable(), new SimulatedBench(), undefined];
    far = await serialLink(cable.far)({ data: (bytes) => usb?.write([...bytes]), lost: () => undefined });
    flow = await load([
      ...inRow({ id: "stop", type: "arduino-trigger", action: "stop", board: "board" }),
      { id: "listen", type: "arduino-trigger", action: "listen", board: "board", wires: [["ready"], ["progress"]] },
      ...["ready", "progress"].map((id) => ({ id, type: "helper" })),
      { id: "board", type: "arduino-board", kind: "serial", address: cable.near },
    ]);
  });
  afterEach(async () => {
    // A board that is still there would be asked to stop, and on the virtual clock it would be waited for for ever.
    await cable.pull();
    await Promise.all([far.close(), bench.close()]);
  });

  /** The board is asked again each time that the clock moves on, until it has answered. */
  const askUntil = (check) => until(async () => check() || (await flow.advance(20), false), "the board");

  async function listening() {
    usb = await bench.link("read")({ data: (bytes) => far.write(bytes), lost: () => undefined });
    await flow.send("listen", {});
    await askUntil(() => flow.received("ready").length > 0);
  }

  it("goes on listening while a backlog is still arriving", async () => {
    await listening();
    await flow.send("stop", {});
    for (let note = 1; note <= 5; note++) {
      await bench.feed([0x90, note, 100].map((byte) => ({ byte, atMs: 1 })));
      await until(() => flow.received("progress").at(-1)?.payload.triggers === note, "the note");
      await flow.advance(300);
    }
    await flow.advance(300);
    const { counts } = await until(() => flow.received("out")[0], "the counts");
    assert.deepEqual([counts.noteOns, counts.simulated], [5, false]);
  });

  it("tells Catch nodes of a pulled cable", async () => {
    await listening();
    await cable.pull();
    await until(() => caught(flow).length > 0, "the error");
    assert.match(caught(flow)[0], /is no longer connected/);
  });

  it("tells Catch nodes of another sketch", async () => {
    await flow.send("listen", {});
    await askUntil(() => caught(flow).length > 0 || far.write([...Buffer.from("Blink 13\n")]));
    assert.match(caught(flow)[0], /another sketch: it said "Blink 13"/);
    assert.equal(flow.statuses.listen, "wrong sketch");
  });
});
