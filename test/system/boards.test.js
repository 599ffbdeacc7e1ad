/** The board driver through serialport and a pair of pseudo-terminals, with the emulated firmware at the far end. */
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const { join } = require("node:path");
const { Worker } = require("node:worker_threads");
const { Board } = require("../../dist/lib/ports/boards/board");
const { serialLink } = require("../../dist/lib/ports/boards/serial-link");
const { SimulatedBench } = require("../../dist/lib/sim/boards/simulated-bench");
const { eventLoopClock } = require("../../dist/lib/base/time/clock");
const { ROOT, serialCable } = require("../support/processes");

const requireOf = (name) => `require(${JSON.stringify(join(ROOT, "dist", "lib", name))})`;

describe("a board on a serial port", () => {
  let cleanUps, bench;
  beforeEach(() => {
    bench = new SimulatedBench();
    cleanUps = [() => bench.close()];
  });
  afterEach(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  });

  /** `onData` gets what the computer writes. */
  async function cableTo(onData) {
    const cable = await serialCable();
    const far = await serialLink(cable.far)({ data: (bytes) => onData([...bytes], far), lost: () => undefined });
    cleanUps.push(cable.pull, () => far.close());
    return { ...cable, far };
  }

  async function open(openLink) {
    const board = await Board.open(openLink, eventLoopClock);
    cleanUps.push(() => board.close());
    return board;
  }

  /** A pseudo-terminal has no reset line, so this powers the board up once the port is open, or with `early`, before. */
  async function emulated(role, { early = false } = {}) {
    let usb;
    let connected = false;
    const cable = await cableTo((bytes) => usb.write(bytes));
    const powerUp = async (greeted) => {
      const data = (bytes) => (connected ? cable.far.write(bytes) : greeted());
      usb = await bench.link(role)({ data, lost: () => undefined });
    };
    if (early) await new Promise(powerUp);
    const board = await open(async (events) => {
      const link = await serialLink(cable.near)(events);
      connected = true;
      if (!early) await powerUp();
      return link;
    });
    return { board, cable };
  }

  it("runs a trial on two boards, one of which was not reset", async () => {
    const [sender, reader] = [(await emulated("send")).board, (await emulated("read", { early: true })).board];
    const listening = await reader.listen({ baud: 62_500, method: "all-bytes" });
    let progress;
    const sent = await sender.run({ baud: 62_500, count: 400, intervalMs: 1 }, (triggers) => (progress = triggers));
    const read = await listening.stop();
    assert.deepEqual([progress, sent.triggers, read.noteOns, read.noteOffs], [400, 400, 200, 200]);
  });

  it("stops a run", async () => {
    const { board } = await emulated("send");
    assert.equal((await board.run({ count: 1_000_000 }, () => void board.stop())).stopped, true);
  });

  it("reports a cable that is pulled in mid-run", async () => {
    const { board, cable } = await emulated("send");
    let pulling;
    const run = board.run({ count: 1_000_000 }, () => (pulling ??= cable.pull()));
    await assert.rejects(run, { brief: "unplugged", message: /no longer connected.*Check its cable/ });
    await pulling;
  });

  it("reports a board that falls silent", async () => {
    const { board } = await emulated("send");
    await bench.close();
    await assert.rejects(board.run({}), { brief: "no answer", message: /stopped answering/ });
  });

  it("reports the wrong sketch", async () => {
    const { near } = await cableTo((bytes, far) => far.write(bytes));
    await assert.rejects(open(serialLink(near)), { brief: "wrong sketch", message: /it said "#hello"/ });
  });

  it("reports silence, and lets the port go", async () => {
    const { near } = await cableTo(() => undefined);
    await assert.rejects(open(serialLink(near)), { brief: "no answer" });
    await (await serialLink(near)({ data: () => undefined, lost: () => undefined })).close();
  });

  it("reports a port that is not there", async () => {
    await assert.rejects(open(serialLink(join(ROOT, "no-such-port"))), { brief: "port not found" });
  });

  it("refuses to load serialport in a worker thread", async () => {
    const worker = new Worker(`${requireOf("ports/boards/serial-link")}.serialLink("COM3")({})`, { eval: true });
    assert.match((await once(worker, "error"))[0].message, /main thread/);
  });
});

describe("the simulated bench in a process", () => {
  it("holds the process open only while it is waited for, and keeps the emulator off the main thread", () => {
    const script = `(async () => {
      const bench = new (${requireOf("sim/boards/simulated-bench")}.SimulatedBench)();
      const board = await ${requireOf("ports/boards/board")}.Board.open(bench.link("read"), ${requireOf("base/time/clock")}.eventLoopClock);
      await board.listen({});
      await bench.beginTake();
      await bench.endTake();
      console.log(Object.keys(require.cache).filter((path) => /node_modules.(avr8js|serialport)/.test(path)).length);
    })()`;
    assert.equal(execFileSync(process.execPath, ["-e", script], { encoding: "utf8", timeout: 60_000 }), "0\n");
  });
});
