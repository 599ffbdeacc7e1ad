const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { control, LONGEST_PAN_MS: L, near, off, on, panMs } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

describe("mechbass-dispatch", () => {
  const load = virtualFlows();
  const nodes = (settings, targets = ["got"]) => [
    { id: "bass", type: "mechbass-dispatch", ...settings, wires: [targets] },
    { id: "got", type: "helper" },
    { id: "debug", type: "debug" },
    { id: "wait", type: "delay-to-total", durationMs: 1970, wires: [["out"]] },
    ...output("out", "mechbass", { scatterMs: 0 }),
    ...CATCH,
  ];
  const payloads = (flow) => flow.received("got").map(({ payload }) => payload);

  it("holds notes for a foreign node, which sees them in playing order", async () => {
    const flow = await load(nodes());
    await flow.send("bass", { payload: on(28, 7), topic: "kept" });
    await flow.advance(100);
    await flow.send("bass", { payload: [0x96, 56, 100] });
    await flow.advance(1000);
    assert.deepEqual(payloads(flow), [on(56, 1), on(28, 4)]);
    const { timing, atMs, topic, outcome } = flow.received("got")[1];
    near(timing.due - timing.origin, L);
    near(timing.latency, L);
    assert.deepEqual([atMs, topic, outcome], [timing.due, "kept", "played"]);
  });

  it("hands over at once to a port, though a debug node is beside it", async () => {
    const flow = await load(nodes({}, ["out", "debug"]));
    await flow.send("bass", { payload: on(43) });
    assert.equal(flow.received("debug").length, 1);
    await flow.advance(406);
    assert.deepEqual(flow.bytes("mechbass"), []);
    await flow.advance(1);
    assert.deepEqual(flow.bytes("mechbass"), [[0x90, 43, 100]]);
  });

  for (const target of ["got", "out", "wait"]) {
    it(`takes back a note-off that would damp the next note, wired to "${target}"`, async () => {
      const flow = await load(nodes({ stringsOff: "2-4" }, [target]));
      await flow.send("bass", { payload: on(43) });
      await flow.advance(500);
      for (const payload of [on(43, 1, 0), on(50)]) await flow.send("bass", { payload });
      await flow.advance(3000);
      if (target === "got") assert.deepEqual(payloads(flow), [on(43), off(43), on(50)]);
      else
        assert.deepEqual(flow.bytes("mechbass"), [
          [0x90, 43, 100],
          [0x80, 43, 0],
          [0x90, 50, 100],
        ]);
      assert.match(flow.warnings[0], /No string was free for D3 \(note 50\). It stole string 1/);
      assert.equal(flow.statuses.bass, "1/2 stolen");
    });
  }

  it("leaves out a controller that the robot lacks, and ends its notes on All Notes Off", async () => {
    const flow = await load(nodes());
    for (const payload of [on(38), control(7, 90), control(123, 0)]) await flow.send("bass", { payload });
    await flow.advance(L + 0.001);
    assert.deepEqual(new Set(payloads(flow)), new Set([on(38, 2), off(38, 2)]));
  });

  it("sends a foreign node its pending note-offs on panic", async () => {
    const flow = await load(nodes());
    await flow.send("bass", { payload: on(56) });
    await flow.advance(1);
    for (const payload of [on(28), "panic"]) await flow.send("bass", { payload });
    await flow.advance(1000);
    assert.deepEqual(payloads(flow), [on(56), off(56)]);
  });

  describe("keeps track of the carriage", () => {
    const wired = nodes({ stringsOff: "2-4" }, ["wait"]);
    const interruptions = {
      "a panic": (flow) => flow.send("out", { payload: "panic" }),
      "a full deploy": (flow) => flow.deploy(wired, "full"),
      "a change to the delay alone": (flow) =>
        flow.deploy(
          wired.map((node) => (node.id === "wait" ? { ...node, name: "new" } : node)),
          "nodes",
        ),
      "Restart Flows": (flow) => flow.deploy(wired, "load"),
      homing: (flow) => flow.send("bass", { payload: "home" }),
    };
    for (const [name, interrupt] of Object.entries(interruptions)) {
      it(`over ${name}`, async () => {
        const flow = await load(wired);
        for (const note of [48, 56, 44]) {
          for (const payload of [on(note), off(note)]) await flow.send("bass", { payload });
          await flow.advance(800);
        }
        // The first two notes have reached the robot by now, and the third is queued.
        const robot = flow.devices.mechbass;
        await interrupt(flow);
        assert.equal(flow.devices.mechbass, robot);
        await flow.advance(3000);
        const originMs = flow.clock.nowMs();
        await flow.send("bass", { payload: on(46) });
        await flow.advance(3000);
        near(flow.strikes("mechbass").at(-1).soundsAtMs, originMs + 1970);
      });
    }
  });

  it("takes the strings to be open after a reset, sending nothing", async () => {
    const flow = await load(nodes());
    for (const payload of [on(56), "reset", on(56)]) await flow.send("bass", { payload });
    await flow.advance(1000);
    assert.deepEqual(
      flow.received("got").map(({ timing }) => Math.round(timing.due - timing.origin)),
      [0],
    );
  });

  it("plays by a profile, and adds lookaheadMs to its latency", async () => {
    const profile = join(scratchFolder(), "lute.json");
    const lute = {
      name: "Lute",
      strings: [{ openNote: 60, channel: 9 }],
      frets: 12,
      pan: { scaleMs: 100, exponent: 1, squareMs: 0 },
    };
    writeFileSync(profile, JSON.stringify({ format: "tutti-string-profile", version: 1, ...lute }));
    const flow = await load(nodes({ profile, lookaheadMs: "10" }));
    await flow.send("bass", { payload: on(72) });
    await flow.advance(10);
    assert.deepEqual(payloads(flow), [on(72, 9)]);
    assert.equal(flow.received("got")[0].timing.latency, 60);
  });

  it("drops and reports without losing its place", async () => {
    const flow = await load(nodes({ outOfRange: "drop" }));
    for (const payload of [on(90), "nonsense", on(45)]) await flow.send("bass", { payload });
    await flow.advance(1000);
    assert.match(flow.warnings[0], /F#6 \(note 90\) was dropped: no string has it/);
    assert.match(caught(flow)[0], /not a MIDI message/);
    near(flow.received("got")[0].atMs - flow.startMs, L - panMs(0, 2));
  });
});
