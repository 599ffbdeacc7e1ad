const assert = require("node:assert/strict");
const { control, on } = require("../support/midi");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

describe("midi-out", () => {
  const load = virtualFlows();
  const serial = [...output("out", "line", { kind: "serial" }), ...CATCH];
  const dueIn = (flow, ms) => ({ origin: flow.clock.nowMs(), due: flow.clock.nowMs() + ms, latency: ms });

  it("sends at due, in order of due, and at once without timing", async () => {
    const flow = await load(output("out", "loopback"));
    await flow.send("out", { payload: on(1), timing: dueIn(flow, 200) });
    await flow.send("out", { payload: "90 02 64", timing: dueIn(flow, 100) });
    await flow.send("out", { midi: { type: "noteon", channel: 1, data: [3, 100] } });
    await flow.advance(1000);
    assert.deepEqual(
      flow.wires.loopback.map(({ bytes, atMs }) => [bytes[1], atMs - flow.startMs]),
      [
        [3, 0],
        [2, 100],
        [1, 200],
      ],
    );
    assert.equal(flow.statuses.out, "simulated 3 out");
  });

  it("tells those who listen at its port what a simulated robot does", async () => {
    const nodes = output("out", "mechbass");
    const flow = await load(nodes);
    const kinds = [];
    flow
      .node(nodes.find(({ type }) => type === "midi-port").id)
      .port.actionListeners.add(({ kind }) => kinds.push(kind));
    for (const payload of ["90 2d 64", "80 2d 00"]) await flow.send("out", { payload });
    await flow.advance(1000);
    assert.deepEqual(kinds, ["pluck", "damp"]);
  });

  it("gives a malformed message to Catch nodes, and plays on", async () => {
    const flow = await load(serial);
    for (const msg of [{ payload: "tune" }, { payload: on(1), timing: { origin: "now" } }, { payload: on(1) }])
      await flow.send("out", msg);
    assert.deepEqual(
      flow.received("caught").map(({ payload }) => payload),
      ["tune", on(1)],
    );
    assert.match(caught(flow)[0], /^msg.payload is "tune", which is not a MIDI message/);
    assert.deepEqual(flow.bytes("line"), [[0x90, 1, 100]]);
  });

  it("on panic drops its queue, ends its notes and silences every channel", async () => {
    const flow = await load(serial);
    for (const payload of [on(1), control(64, 127)]) await flow.send("out", { payload });
    await flow.send("out", { payload: on(2), timing: dueIn(flow, 100) });
    await flow.send("out", { payload: "panic" });
    await flow.advance(1000);
    const after = flow.bytes("line").slice(2);
    assert.deepEqual(after.slice(0, 2), [
      [0x80, 1, 0],
      [0xb0, 64, 0],
    ]);
    assert.equal(after.filter(([, controller]) => controller === 123).length, 16);
    assert.ok(after.every(([status]) => status >> 4 !== 9));
  });

  it("reports a missing port without a flood, and carries on when it appears", async () => {
    const flow = await load(serial, { missing: ["line"] });
    for (let n = 0; n < 50; n++) await flow.send("out", { payload: on(1) });
    await flow.advance(6000);
    assert.equal(flow.statuses.out, "port not found");
    assert.deepEqual(caught(flow), [
      '"line" does not exist.',
      'The message was not sent. "line" does not exist.',
      'The message was not sent. "line" does not exist. (And 48 more like it.)',
    ]);
    flow.missing.clear();
    await flow.advance(1000);
    await flow.send("out", { payload: on(2) });
    assert.deepEqual(flow.bytes("line"), [[0x90, 2, 100]]);
  });

  it("drops what comes due while the cable is out, and ends the old note when it is back", async () => {
    const flow = await load(serial);
    await flow.send("out", { payload: on(1) });
    await flow.send("out", { payload: on(2), timing: dueIn(flow, 500) });
    flow.lines.line.lost(new Error("pulled"));
    await flow.advance(2000);
    assert.deepEqual(flow.bytes("line"), [
      [0x90, 1, 100],
      [0x80, 1, 0],
    ]);
    assert.match(caught(flow).join(), /pulled.*1 message so far could not be sent/);
  });

  it("restarts a dead I/O process and ends the notes that it may have left", async () => {
    const flow = await load(serial);
    await flow.send("out", { payload: on(1) });
    await flow.advance(1000);
    flow.killEngine();
    assert.equal(flow.statuses.out, "restarting");
    await flow.advance(1000);
    assert.deepEqual(flow.bytes("line").at(-1), [0x80, 1, 0]);
    assert.match(flow.statuses.out, /^connected/);
  });

  it("warns of a message that left late", async () => {
    const flow = await load(serial);
    await flow.send("out", { payload: on(1), timing: dueIn(flow, -50) });
    assert.match(flow.warnings[0], /1 message so far left "line" over 10 ms late/);
  });

  it("shares a real device between two ports, but not at two rates", async () => {
    const flow = await load([
      ...serial,
      ...output("same", "line", { kind: "serial" }),
      ...output("fast", "line", { kind: "serial", baud: "115200" }),
    ]);
    assert.deepEqual(
      ["out", "same", "fast"].map((id) => flow.statuses[id]),
      ["connected", "connected", "two baud rates"],
    );
  });

  it("says what is wrong with its port", async () => {
    const flow = await load([
      { id: "none", type: "midi-out" },
      ...output("odd", "kazoo"),
      ...output("new", "", { version: 2 }),
      ...CATCH,
    ]);
    assert.match(
      caught(flow).join("\n"),
      /No MIDI port is chosen.*\n.*no simulated device called "kazoo".*\n.*newer version/,
    );
    assert.equal(flow.statuses.none, "check settings");
  });
});
