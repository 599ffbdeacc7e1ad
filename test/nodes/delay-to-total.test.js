const assert = require("node:assert/strict");
const { LONGEST_PAN_MS, near, off, on } = require("../support/midi");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

const delay = (id, settings, target = "got") => ({ id, type: "delay-to-total", ...settings, wires: [[target]] });
const GOT = { id: "got", type: "helper" };
const DRUMS = { id: "map", type: "drumbot-map", name: "DrumBot", wires: [["drums"]] };
const BASS = { id: "dispatch", type: "mechbass-dispatch", wires: [["bass"]] };

describe("delay-to-total", () => {
  const load = virtualFlows();

  /** Sends a message that has already lost 30 ms, and gives its delay and latency on the way out. */
  async function through(flow, id, latency = 0) {
    const origin = flow.clock.nowMs() - 30;
    await flow.send(id, { payload: "any cue", timing: { origin, due: origin, latency } });
    await flow.advance(5000);
    const { timing, atMs, payload } = flow.received("got").at(-1);
    assert.deepEqual([timing.origin, payload, atMs], [origin, "any cue", Math.max(timing.due, origin + 30)]);
    return [timing.due - origin, timing.latency];
  }

  it("adds a fixed delay, or pads to a total, counting from the origin", async () => {
    const flow = await load([
      delay("fixed", { mode: "fixed", durationMs: "200" }),
      delay("total", { durationMs: 500 }),
      GOT,
    ]);
    assert.deepEqual(await through(flow, "fixed", 100), [200, 300]);
    assert.deepEqual(await through(flow, "total", 100), [400, 500]);
  });

  it("sends early by the device's own latency", async () => {
    const flow = await load([delay("d", { durationMs: 500, deviceMs: 12 }), GOT]);
    assert.deepEqual(await through(flow, "d"), [488, 500]);
  });

  describe("with a least note", () => {
    const RELAY = [delay("d", { durationMs: 500, shortestNoteMs: 50 }, "out"), ...output("out", "loopback")];

    async function played(rows) {
      const flow = await load(RELAY);
      const startMs = flow.clock.nowMs();
      for (const [atMs, payload] of rows)
        await flow.send("d", { payload, timing: { origin: startMs + atMs, due: startMs + atMs, latency: 0 } });
      await flow.advance(2000);
      return flow.wires.loopback.map(({ bytes, atMs }) => [Math.round(atMs - startMs - 500), ...bytes]);
    }

    it("lengthens only the notes that are shorter, in any form", async () => {
      const rows = [
        [0, on(60)],
        [0, [0x90, 60, 0]],
        [100, on(60)],
        [180, off(60)],
      ];
      assert.deepEqual(await played(rows), [
        [0, 0x90, 60, 100],
        [50, 0x90, 60, 0],
        [100, 0x90, 60, 100],
        [180, 0x80, 60, 0],
      ]);
    });

    it("never lets a note-off that was put off end the next note", async () => {
      const rows = [
        [0, on(60)],
        [5, off(60)],
        [30, on(60)],
        [200, off(60)],
      ];
      assert.deepEqual(await played(rows), [
        [0, 0x90, 60, 100],
        [30, 0x80, 60, 0],
        [30, 0x90, 60, 100],
        [200, 0x80, 60, 0],
      ]);
    });

    it("sends the user to the dispatcher of a string robot", async () => {
      const flow = await load([{ ...BASS, wires: [["d"]] }, ...RELAY]);
      assert.match(flow.warnings.join(), /Set it in the dispatcher/);
    });
  });

  it("takes a number from the environment", async () => {
    const tab = { id: "tab", type: "tab", env: [{ name: "TOTAL", type: "str", value: "321" }] };
    const flow = await load([
      tab,
      ...[delay("d", { durationMs: "${TOTAL}" }), GOT].map((node) => ({ ...node, z: "tab", x: 0, y: 0 })),
    ]);
    assert.deepEqual(await through(flow, "d"), [321, 321]);
  });

  it("gives each auto group its own slowest path, and follows a deploy", async () => {
    const auto = (id, group) => delay(id, { mode: "auto", group });
    const nodes = (drumGroup) => [BASS, DRUMS, auto("bass", "a"), auto("synth", "a"), auto("drums", drumGroup), GOT];
    const flow = await load(nodes("b"));
    near((await through(flow, "synth"))[1], LONGEST_PAN_MS);
    assert.deepEqual([flow.statuses.bass, flow.statuses.drums], ["auto 406 ms", "auto 1970 ms"]);
    await flow.deploy(nodes("a"), "nodes");
    assert.deepEqual(await through(flow, "synth"), [1970, 1970]);
  });

  it("counts a slow device in an auto group", async () => {
    const flow = await load([delay("organ", { mode: "auto", deviceMs: 90 }), delay("synth", { mode: "auto" }), GOT]);
    assert.deepEqual(
      [await through(flow, "organ"), await through(flow, "synth")],
      [
        [0, 90],
        [90, 90],
      ],
    );
  });

  it("raises an auto group for a path that the wires did not show", async () => {
    const flow = await load([delay("one", { mode: "auto" }), delay("two", { mode: "auto" }), GOT]);
    assert.deepEqual(
      [await through(flow, "one", 700), await through(flow, "two")],
      [
        [0, 700],
        [700, 700],
      ],
    );
    assert.match(flow.warnings[0], /"ensemble" now totals 700 ms/);
  });

  it("does not run away with two auto nodes in a row, or hang on a loop of wires", async () => {
    const auto = { mode: "auto", deviceMs: 10 };
    const flow = await load([
      delay("one", auto, "two"),
      delay("two", auto),
      delay("loop", { mode: "fixed" }, "loop"),
      GOT,
      ...CATCH,
    ]);
    assert.deepEqual(await through(flow, "one"), await through(flow, "one"));
    assert.match(caught(flow)[0], /Use one Auto node of a group on each path/);
  });

  it("reports a short total on deploy, through links and foreign nodes", async () => {
    const between = [
      { id: "drums", type: "link out", links: ["in"] },
      { id: "in", type: "link in", wires: [["change"]] },
      { id: "change", type: "change", rules: [], wires: [["d"]] },
    ];
    const flow = await load([DRUMS, ...between, delay("d", { durationMs: 500 }), GOT, ...CATCH]);
    assert.deepEqual(caught(flow), [
      'Total is 500 ms, but the path through "DrumBot" needs 1970 ms. Raise the total or choose Auto.',
    ]);
    assert.equal(flow.statuses.d, "total too short");
  });

  it("reports a short total on the message otherwise, and passes the message on", async () => {
    const flow = await load([delay("d", { durationMs: 500 }), BASS, delay("bass", { durationMs: 406 }), GOT, ...CATCH]);
    assert.deepEqual(caught(flow), []);
    assert.deepEqual(await through(flow, "d", 800), [0, 800]);
    assert.match(caught(flow)[0], /Total is 500 ms, but the path to here needs 800 ms/);
  });

  it("hands over early from inside a subflow, and holds once it is rewired to a foreign node", async () => {
    const subflow = {
      id: "s",
      type: "subflow",
      name: "s",
      in: [{ wires: [{ id: "d" }] }],
      out: [{ wires: [{ id: "d", port: 0 }] }],
    };
    const nodes = (targets) => [
      subflow,
      { id: "d", type: "delay-to-total", z: "s", wires: [[]] },
      { id: "i", type: "subflow:s", wires: [targets] },
      GOT,
      ...output("out", "loopback"),
    ];
    const flow = await load(nodes(["out"]));
    await flow.send("i", { payload: on(1) });
    assert.deepEqual([flow.services.queue.size, flow.engine.queue.size], [0, 1]);
    await flow.advance(2000);
    await flow.deploy(nodes(["out", "got"]), "nodes");
    await flow.send("i", { payload: on(1) });
    assert.deepEqual([flow.services.queue.size, flow.engine.queue.size], [1, 0]);
  });

  it("ends a foreign node's notes on panic, in the form that it was getting", async () => {
    const flow = await load([delay("d", { durationMs: 10 }), GOT]);
    await flow.send("d", { payload: [0x90, 60, 1] });
    await flow.advance(10);
    await flow.send("d", { topic: "panic" });
    assert.deepEqual(
      flow.received("got").map(({ payload }) => payload),
      [
        [0x90, 60, 1],
        [0x80, 60, 0],
      ],
    );
  });
});
