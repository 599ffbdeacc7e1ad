const assert = require("node:assert/strict");
const { control, off, on, stuckNotes } = require("../support/midi");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

describe("midi-out, in a fault", () => {
  const load = virtualFlows();
  const serial = [...output("out", "line", { kind: "serial" }), ...CATCH];
  const keys = (to) => [
    { id: "in", type: "midi-in", port: "keys-port", wires: [[to]] },
    { id: "keys-port", type: "midi-port", kind: "serial", address: "keys" },
  ];
  const dueIn = (flow, ms) => ({ origin: flow.clock.nowMs(), due: flow.clock.nowMs() + ms, latency: ms });
  const struck = (flow) => flow.bytes("line").flatMap(([status, note]) => (status === 0x90 ? note : []));

  describe("a stall", () => {
    it("drops every note that piled up in the I/O process, but no note-off or setting", async () => {
      const flow = await load(serial);
      await flow.send("out", { payload: on(0) });
      for (let n = 1; n <= 12; n++) await flow.send("out", { payload: on(n), timing: dueIn(flow, n * 100) });
      for (const payload of [off(0), control(7, 9), { type: "clock" }])
        await flow.send("out", { payload, timing: dueIn(flow, 150) });
      flow.clock.stall(1010);
      await flow.advance(1000);
      assert.deepEqual(flow.bytes("line").slice(1, 3), [
        [0x80, 0, 0],
        [0xb0, 7, 9],
      ]);
      assert.deepEqual(struck(flow), [0, 10, 11, 12]);
      assert.equal(flow.bytes("line").length, 6);
      assert.equal(flow.statuses.out, "dropped stale notes");
      await flow.advance(6000);
      assert.match(caught(flow).at(-1), /^9 notes so far went stale on the way to "line"/);
      assert.equal(flow.statuses.out, "connected 6 out");
    });

    it("plays late what a busy half second held up", async () => {
      const flow = await load(serial);
      await flow.send("out", { payload: on(1), timing: dueIn(flow, 100) });
      flow.clock.stall(599);
      await flow.advance(1000);
      assert.deepEqual([struck(flow), caught(flow)], [[1], []]);
    });

    it("drops the keys that were played while Node-RED stood still, unless a delay leaves them time", async () => {
      const flow = await load([
        ...serial,
        ...keys("both"),
        ...output("slow", "robot", { kind: "serial" }),
        { id: "both", type: "junction", wires: [["out", "delay"]] },
        { id: "delay", type: "delay-to-total", durationMs: 2000, wires: [["slow"]] },
      ]);
      for (const agoMs of [900, 400, 60, 40]) flow.lines.keys.data([0x90, agoMs / 10, 1], flow.clock.nowMs() - agoMs);
      await flow.settle();
      await flow.advance(6000);
      assert.deepEqual(struck(flow), [4]);
      assert.equal(flow.bytes("robot").length, 4);
      assert.match(caught(flow).at(-1), /^3 notes so far went stale/);
    });

    it("plays a note that a foreign delay made seconds late on purpose", async () => {
      const flow = await load(serial);
      await flow.send("out", { payload: on(1), timing: dueIn(flow, -3000) });
      assert.deepEqual([struck(flow), caught(flow)], [[1], []]);
    });

    it("plays such a note too if it was on its way during a stall that is long over", async () => {
      const flow = await load([...serial, ...keys("caught")]);
      const timing = dueIn(flow, -600);
      flow.lines.keys.data([0xfe], timing.origin - 600);
      await flow.advance(2400);
      await flow.send("out", { payload: on(1), timing });
      assert.deepEqual(struck(flow), [1]);
    });

    it("ends a note that another node began", async () => {
      const flow = await load([...serial, ...output("other", "line", { kind: "serial" })]);
      await flow.send("other", { payload: on(1) });
      await flow.send("out", { payload: off(1), timing: dueIn(flow, 100) });
      flow.clock.stall(1000);
      await flow.advance(10);
      assert.deepEqual(stuckNotes(flow.bytes("line")), []);
    });

    it("spares only the first chord while a port is slow to open", async () => {
      const flow = await load(serial, { openingMs: 2000 });
      await flow.send("out", { payload: on(100) });
      for (let n = 0; n <= 20; n++, await flow.advance(100)) await flow.send("out", { payload: on(n) });
      assert.deepEqual(struck(flow), [100, 0, 20]);
    });
  });

  describe("a pulled cable", () => {
    it("sends again a note-off that was written before the loss was noticed", async () => {
      const flow = await load(serial);
      for (const payload of [on(1), off(1)]) await flow.send("out", { payload });
      await flow.advance(10_000);
      for (const payload of [on(2), off(2)]) await flow.send("out", { payload });
      await flow.advance(900);
      flow.lines.line.lost(new Error("pulled"));
      await flow.advance(2000);
      assert.deepEqual(flow.bytes("line").slice(4), [[0x80, 2, 0]]);
    });

    it("ends the note though the flow was redeployed while the cable was out", async () => {
      const flow = await load(serial);
      await flow.send("out", { payload: on(1) });
      flow.missing.add("line");
      flow.lines.line.lost(new Error("pulled"));
      await flow.deploy(serial, "full");
      await flow.advance(60_000);
      flow.missing.clear();
      await flow.advance(1000);
      assert.deepEqual(flow.bytes("line").slice(1), [[0x80, 1, 0]]);
    });
  });

  describe("a dead I/O process", () => {
    it("lifts the pedal and centres the wheel too, also when the port comes back later", async () => {
      const flow = await load(serial);
      const bend = { type: "pitchbend", channel: 1, value: 100 };
      for (const payload of [on(1), control(64, 127), bend]) await flow.send("out", { payload });
      flow.missing.add("line");
      flow.killEngine();
      await flow.advance(5000);
      assert.equal(flow.statuses.out, "port not found");
      flow.missing.clear();
      await flow.advance(1000);
      assert.deepEqual(flow.bytes("line").slice(3), [
        [0x80, 1, 0],
        [0xb0, 64, 0],
        [0xe0, 0, 64],
      ]);
    });

    it("is replaced when it has not answered for 20 seconds, and never for being idle", async () => {
      const flow = await load(serial);
      await flow.send("out", { payload: on(1) });
      await flow.advance(60_000);
      flow.engine.request = () => {};
      await flow.send("out", { payload: off(1) });
      await flow.advance(19_999);
      assert.deepEqual(caught(flow), []);
      await flow.advance(1000);
      assert.match(caught(flow).join(), /I\/O process ended \(it stopped answering\)/);
      assert.deepEqual(stuckNotes(flow.bytes("line")), []);
      assert.equal(flow.statuses.out, "connected");
    });
  });

  it("does not take a refused port for a frozen I/O process", async () => {
    const flow = await load([...serial, ...output("fast", "line", { kind: "serial", baud: 115200 })]);
    const fast = { kind: "serial", address: "line", baud: 9600, identity: flow.node("out-port").port.spec.identity };
    flow.services.io.open(fast, "out", () => {}).send(on(1), dueIn(flow, 0), {});
    await flow.settle();
    await flow.advance(60_000);
    assert.doesNotMatch(caught(flow).join(), /stopped answering/);
  });

  describe("more than the wire can carry", () => {
    async function sendFor(flow, seconds, perTenMs) {
      const payload = Array.from({ length: perTenMs }, () => [0xb0, 1, 1]).flat();
      for (let n = 0; n < seconds * 100; n++) {
        await flow.send("out", { payload });
        await flow.advance(10);
      }
    }

    it("is told once at 1,100 messages a second and not at 1,000, and loses nothing", async () => {
      const flow = await load(serial);
      await sendFor(flow, 3, 10);
      assert.deepEqual(flow.warnings, []);
      await sendFor(flow, 9, 11);
      assert.equal(flow.statuses.out, "wire overloaded");
      await flow.advance(6000);
      assert.equal(flow.warnings.length, 1);
      assert.match(flow.warnings[0], /^"line" is being sent more than its 31250 baud can carry, which is 1041 notes/);
      assert.match(flow.statuses.out, /^connected/);
      assert.equal(flow.bytes("line").length, 12_900);
    });

    for (const [port, address, warnings] of [
      [{ kind: "serial", baud: 115200 }, "fast", 0],
      [{ kind: "virtual" }, "Tutti", 0],
      [{ kind: "simulated" }, "loopback", 0],
      [{ kind: "simulated" }, "drumbot", 1],
      [{ kind: "os" }, "Interface", 1],
    ]) {
      it(`goes by the cable of a ${port.kind} port called ${address}`, async () => {
        const flow = await load(output("out", address, port));
        await sendFor(flow, 1, 20);
        assert.equal(flow.warnings.length, warnings);
      });
    }

    it("counts two nodes on one wire together, and takes a dump for no overload", async () => {
      const flow = await load([...serial, ...output("other", "line", { kind: "serial" })]);
      for (let n = 0; n < 5; n++) await flow.send("other", { payload: { type: "sysex", data: Array(300).fill(0) } });
      await flow.advance(300);
      assert.deepEqual(flow.warnings, []);
      await flow.send("out", { payload: on(1) });
      assert.equal(flow.warnings.length, 1);
    });

    it("keeps the order while a port takes no more, and lets a stop drop what waits", async () => {
      const flow = await load([...serial, ...output("other", "line", { kind: "serial" })]);
      flow.busy.add("line");
      for (const [id, note] of Object.entries({ out: 1, other: 2 })) await flow.send(id, { payload: on(note) });
      await flow.send("out", { payload: on(3) });
      await flow.advance(100);
      assert.deepEqual(struck(flow), []);
      flow.busy.clear();
      await flow.advance(10);
      assert.deepEqual(struck(flow), [1, 2, 3]);
      flow.busy.add("line");
      await flow.send("out", { payload: on(4) });
      await flow.send("out", { payload: "panic" });
      flow.busy.clear();
      await flow.advance(1000);
      assert.deepEqual([struck(flow), stuckNotes(flow.bytes("line"))], [[1, 2, 3], []]);
    });

    it("after a long wait sends only what still matters", async () => {
      const flow = await load(serial);
      await flow.send("out", { payload: on(1) });
      flow.busy.add("line");
      const steps = [control(101, 0), control(6, 2), control(6, 3)];
      for (const payload of [on(2), control(1, 10), off(2), ...steps, off(1), off(1), control(1, 20)])
        await flow.send("out", { payload });
      await flow.advance(600);
      flow.busy.clear();
      await flow.advance(10);
      assert.deepEqual(flow.bytes("line").slice(1), [
        [0x80, 2, 0],
        [0xb0, 101, 0],
        [0xb0, 6, 2],
        [0xb0, 6, 3],
        [0x80, 1, 0],
        [0xb0, 1, 20],
      ]);
    });
  });
});
