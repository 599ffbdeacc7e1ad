const assert = require("node:assert/strict");
const { existsSync, readdirSync, readFileSync, statSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { scratchPath } = require("../../dist/lib/audio/recordings/store");
const { everyMove, tidyCsv } = require("../support/calibration");
const { fillBefore, withRoomFor } = require("../support/full-disk");
const { inRow, rig, through } = require("../support/lab");
const { childrenOf, isRunning, until } = require("../support/processes");
const { bothTabs } = require("../support/show");
const { silence, wav } = require("../support/signals");
const { soundCard } = require("../support/sound-card");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");

const NO_ROOM = /the disk (is full|has no room)/;

/** Every file and folder in a folder, with what it holds. */
function contentsOf(folder) {
  const read = (path) => (statSync(path).isFile() ? readFileSync(path, "latin1") : "a folder");
  return Object.fromEntries(readdirSync(folder, { recursive: true }).map((name) => [name, read(join(folder, name))]));
}

/** The header's sizes are true, and the samples end on a whole frame. Gives how many frames there are. */
function framesIn(path, channels) {
  const bytes = readFileSync(path);
  const start = bytes.indexOf("data") + 8;
  assert.deepEqual([bytes.readUInt32LE(4), bytes.readUInt32LE(start - 4)], [bytes.length - 8, bytes.length - start]);
  assert.equal((bytes.length - start) % (4 * channels), 0);
  return (bytes.length - start) / (4 * channels);
}

describe("when the disk fills", () => {
  const load = virtualFlows();

  /** There has been one error, which names the cause, and the node's status says it too. */
  async function assertTold(flow, id) {
    await flow.advance(200);
    assert.equal(caught(flow).length, 1, caught(flow).join("\n"));
    assert.match(caught(flow)[0], NO_ROOM);
    assert.equal(flow.statuses[id], "disk full");
  }

  describe("a live take", () => {
    const { env } = process;
    before(() => (process.env = { ...env, ...soundCard({ channels: 4, sample: () => 0.25 }).env }));
    after(() => (process.env = env));

    const start = () =>
      load([
        ...inRow({ id: "capture", type: "audio-capture", action: "record", device: "card", durationMs: 100 }),
        { id: "card", type: "audio-device", kind: "live", input: "rig", channels: 4 },
      ]);

    for (const [kind, msg] of [
      ["of a set length", { durationMs: 60_000 }],
      ["that waits to be stopped", { payload: "start" }],
    ]) {
      it(`${kind} gives what fitted, leaves no process, and the next one is whole`, async () => {
        const flow = await start();
        const earlier = (await through(flow, "capture")).payload.files[0];
        const [before, started] = [readFileSync(earlier), new Set()];
        const others = childrenOf(process.pid);
        await withRoomFor(400_005, async () => {
          await flow.send("capture", { ...msg, mine: 1 });
          await until(() => {
            for (const pid of childrenOf(process.pid).filter((one) => !others.includes(one))) {
              started.add(pid);
              if (isRunning(pid)) for (const child of childrenOf(pid)) started.add(child);
            }
            return caught(flow).length > 0;
          }, "the error");
        });
        await assertTold(flow, "capture");
        assert.match(caught(flow)[0], /first 0.5 s is kept/);
        assert.equal(flow.received("caught")[0].mine, 1);
        const { files, frames, warnings } = flow.received("out")[1].payload;
        assert.deepEqual([frames, framesIn(files[0], 4)], [24_993, 24_993]);
        assert.match(warnings.join(), /ended early/);
        assert.ok(started.size >= 2, "the recorder and arecord were seen");
        await until(() => ![...started].some(isRunning), "the recorder to end");

        assert.equal((await through(flow, "capture")).payload.frames, 4800);
        assert.deepEqual([flow.statuses.capture, readFileSync(earlier)], ["0.1 s, 4 ch", before]);
      });
    }

    it("that has no room for its header, or for a sample, leaves no file", async () => {
      for (const bytes of [0, 120]) {
        const flow = await start();
        assert.equal(await withRoomFor(bytes, () => through(flow, "capture")), undefined);
        await assertTold(flow, "capture");
        assert.deepEqual(readdirSync(join(flow.folder, "recordings")), []);
      }
    });
  });

  it("a simulated take keeps what fitted, and the next one is whole", async () => {
    const capture = { id: "capture", type: "audio-capture", action: "record", device: "rig", durationMs: 2000 };
    const flow = await load([...inRow(capture), rig("pad")]);
    assert.equal(await withRoomFor(500_001, () => through(flow, "capture")), undefined);
    await assertTold(flow, "capture");
    const [, filename] = /"(.*)"/.exec(caught(flow)[0]);
    const { payload } = await through(flow, "capture", { filename });
    assert.deepEqual([payload.frames > 41_000, payload.simulated], [true, true]);
    assert.equal(framesIn(filename, 3), payload.frames);
    assert.equal((await through(flow, "capture")).payload.durationMs, 2000);
  });

  it("a WAV buffer leaves nothing behind", async () => {
    const flow = await load(inRow({ id: "capture", type: "audio-capture" }));
    const [payload, scratch] = [[wav([silence(10)]), wav([silence(1000)])], dirname(scratchPath())];
    const before = readdirSync(scratch);
    await withRoomFor(10_000, () => through(flow, "capture", { payload }));
    await assertTold(flow, "capture");
    assert.deepEqual(readdirSync(scratch), before);
    assert.equal((await through(flow, "capture", { payload })).payload.channels, 2);
  });

  it("an experiment stops with its trials safe, and carries on from them", async () => {
    const factors = [{ name: "gear", quick: "a, b", full: "a, b" }];
    const flow = await load([
      { id: "sweep", type: "experiment-sweep", factors, quickTrials: 1, wires: [["trial"], [], ["out"], []] },
      ...["trial", "out"].map((id) => ({ id, type: "helper" })),
      ...CATCH,
    ]);
    const answer = (ms) => through(flow, "sweep", { ...flow.received("trial").at(-1), payload: [ms] });
    await flow.send("sweep", {});
    await answer(1.5);
    const store = join(flow.folder, "experiments");
    const before = contentsOf(store);
    fillBefore(join(store, readdirSync(store)[0], "trial-00002.json"));
    await answer(9);
    await assertTold(flow, "sweep");
    await withRoomFor(10, () => through(flow, "sweep", { payload: "restart" }));
    assert.match(caught(flow)[1], NO_ROOM);
    assert.deepEqual(contentsOf(store), before);

    await flow.send("sweep", {});
    assert.deepEqual([...(await answer(2.5)).payload.values], [1.5, 2.5]);
  });

  for (const [where, msg] of [
    ["in a new folder", {}],
    ["over an earlier one", { folder: "reports/mine" }],
  ]) {
    it(`a report ${where} changes nothing, though its first files fit`, async () => {
      const flow = await load(inRow({ id: "stats", type: "latency-stats" }, { id: "report", type: "latency-report" }));
      const report = (payload) => through(flow, "stats", { ...msg, payload });
      const { payload: earlier } = await report([1, 2, 4]);
      const before = contentsOf(join(flow.folder, "reports"));
      assert.ok(statSync(earlier.trials).size < 1000 && statSync(earlier.report).size > 4000);
      await withRoomFor(4000, () => report([7, 8, 9]));
      await assertTold(flow, "report");
      assert.deepEqual(contentsOf(join(flow.folder, "reports")), before);
      assert.match(readFileSync((await report([7, 8, 9.25])).payload.trials, "utf8"), /9.25/);
      await flow.advance(200);
      assert.deepEqual([flow.statuses.report, flow.received("out").length], ["saved", 2]);
    });
  }

  it("a calibration is neither half saved nor half applied", async () => {
    const flow = await load([
      ...inRow({ id: "fit", type: "calibration-fit" }),
      { id: "apply", type: "calibration-apply" },
    ]);
    const fit = () => through(flow, "fit", { payload: tidyCsv(everyMove(1, 0).slice(0, 14)) });
    await fit();
    await flow.send("apply", { payload: "apply" });
    const store = join(flow.folder, "calibrations");
    const before = contentsOf(store);
    await withRoomFor(100, fit);
    await assertTold(flow, "fit");
    fillBefore(join(store, "applied.json"));
    await flow.send("apply", { payload: "undo" });
    assert.match(caught(flow)[1], /the disk is full/);
    assert.deepEqual([contentsOf(store), flow.statuses.apply], [before, "applied"]);

    assert.ok(existsSync((await fit()).calibration.path));
    await flow.send("apply", { payload: "undo" });
    assert.deepEqual([caught(flow).length, flow.statuses.apply], [2, "none applied"]);
  });

  it("the show keeps its old file, says so once, and saves by itself when there is room", async () => {
    const nodes = bothTabs().filter(({ type }) => !type.startsWith("ui-") && type !== "catch");
    const { id, z } = nodes.find(({ type }) => type === "show-control");
    const flow = await load([...nodes, ...CATCH.map((node) => ({ z, x: 0, y: 0, wires: [], ...node }))]);
    const restIn = () => JSON.parse(readFileSync(join(flow.folder, "show.json"))).options.restSeconds;
    async function set(restSeconds, waitMs) {
      await through(flow, id, { topic: "set", payload: { restSeconds } });
      await flow.advance(waitMs);
    }
    await set(1, 100);
    await withRoomFor(100, () => set(2, 60_000));
    assert.deepEqual([restIn(), flow.statuses[id], caught(flow).length], [1, "stopped, fault", 1]);
    assert.match(caught(flow)[0], NO_ROOM);
    await flow.advance(10_100);
    assert.deepEqual([restIn(), flow.statuses[id], flow.queued], [2, "stopped", 0]);
  });
});
