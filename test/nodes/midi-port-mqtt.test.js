const assert = require("node:assert/strict");
const { readBrokerAddress } = require("../../dist/lib/ports/network-address");
const { fc } = require("../support/property");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

const ADDRESS = "mqtt://127.0.0.1:1883/band/bass";
const on = (note) => [0x90, note, 100];
const off = (note) => [0x80, note, 0];
const SENDER = output("out", ADDRESS, { kind: "mqtt" });
const FAR = [
  { id: "far-port", type: "midi-port", kind: "mqtt", address: ADDRESS },
  { id: "in", type: "midi-in", port: "far-port", wires: [["robot", "seen"]] },
  { id: "seen", type: "helper" },
  ...output("robot", "loopback"),
];

describe("an MQTT port", function () {
  this.timeout(20_000);
  const load = virtualFlows();
  let flow;

  async function join(nodes = [...SENDER, ...FAR], options = {}) {
    flow = await load([...nodes, ...CATCH], options);
    await flow.advance(1600);
  }
  const play = (payload, inMs, tutti) => {
    const due = flow.clock.nowMs() + inMs;
    return flow.send("out", { payload, timing: { origin: due - 40, due, latency: 70 }, tutti });
  };
  const played = () => flow.bytes("loopback");
  const lastMidi = () =>
    JSON.parse(flow.network.published.findLast(({ payload }) => payload.includes('"midi"')).payload);

  async function soundingAndQueued() {
    await join();
    await play(on(40), 50);
    await play(on(41), 1000);
    await flow.advance(100);
  }

  it("gives a note at once with its times, which the far output keeps", async () => {
    await join();
    const dueMs = flow.clock.nowMs() + 500;
    await play(on(40), 500, { oneShot: true });
    await flow.advance(5);
    const [{ timing, tutti }] = flow.received("seen");
    assert.ok(Math.abs(timing.due - dueMs) < 0.05);
    assert.deepEqual([Math.round(timing.due - timing.origin), timing.latency, tutti.oneShot], [40, 70, true]);
    await flow.advance(1500);
    assert.ok(Math.abs(flow.wires.loopback[0].atMs - dueMs) < 0.05);
    assert.match(flow.statuses.in, /^±1\.\d ms 1 in$/);
    assert.match(flow.statuses.out, /^±1\.\d ms 1 out$/);
    assert.deepEqual([flow.errors, flow.warnings], [[], []]);
  });

  it("holds a first note until the clocks are known", async () => {
    flow = await load([...SENDER, ...FAR]);
    await flow.send("out", { payload: on(40) });
    await flow.advance(2000);
    assert.deepEqual([played(), flow.errors], [[on(40)], []]);
  });

  it("lets a planner take back a note-off that has crossed", async () => {
    await join();
    await play(off(40), 300, { cue: "damp" });
    await play(off(41), 400, { replaces: "damp" });
    await flow.advance(500);
    assert.deepEqual(played(), [off(41)]);
  });

  it("carries a stop, and plays what follows it", async () => {
    await soundingAndQueued();
    flow.services.stop("out");
    await play(on(42), 50);
    await flow.advance(2000);
    assert.deepEqual(played(), [on(40), off(40), on(42)]);
  });

  it("ends a far note with the note-off velocity that its robot needs", async () => {
    await join();
    await play(on(40), 50, { releaseVelocity: 17 });
    await flow.advance(100);
    flow.network.stopBroker();
    await flow.advance(100);
    assert.deepEqual(played(), [on(40), [0x80, 40, 17]]);
  });

  it("tells the sender while the far robot is unplugged", async () => {
    await join([...SENDER, ...FAR.slice(0, 3), ...output("robot", "usb", { kind: "serial" })], { missing: ["usb"] });
    assert.equal(flow.statuses.out, "far port down");
    assert.match(caught(flow).join(), /The computer that plays "band\/bass" says: .*usb/);
    flow.missing.clear();
    await flow.advance(1500);
    await play(on(40), 50);
    await flow.advance(100);
    assert.deepEqual(flow.bytes("usb"), [on(40)]);
  });

  it("carries a panic", async () => {
    await soundingAndQueued();
    // Only the sending node, as on a computer of its own.
    flow.services.stop("out", true);
    await flow.advance(2000);
    assert.deepEqual(played().slice(0, 2), [on(40), off(40)]);
    assert.equal(played().length, 2 + 48);
  });

  it("lets a panic die out in a ring", async () => {
    await join([...SENDER, FAR[0], { ...FAR[1], wires: [["out"]] }]);
    await flow.send("out", { payload: "panic" });
    await flow.advance(2000);
    assert.equal(flow.network.published.filter(({ payload }) => payload.includes('"stop"')).length, 1);
  });

  it("breaks a loop from a topic back to itself", async () => {
    await join([...SENDER, FAR[0], { ...FAR[1], wires: [["out"]] }]);
    await flow.send("out", { payload: on(40) });
    await flow.advance(3500);
    assert.equal(flow.statuses.in, "feedback loop");
  });

  it("ends the far notes when the link is lost, and gives no burst when it returns", async () => {
    await join();
    await play(on(40), 50);
    await play(on(99), 6000);
    await flow.advance(100);
    flow.network.stall(4000);
    for (let note = 50; note < 60; note++) {
      await play(on(note), 150);
      await flow.advance(200);
    }
    assert.deepEqual([played(), flow.statuses.in, flow.statuses.out], [[on(40), off(40)], "link lost", "link lost"]);
    await flow.advance(4500);
    assert.deepEqual(
      played().filter(([status]) => status === 0x90),
      [on(40), on(99)],
    );
    assert.match(flow.statuses.out, /^±/);
    assert.ok(caught(flow).some((text) => text.includes('playing "band/bass" stopped answering')));
  });

  it("leaves out the notes that a shorter stall made late, and keeps their endings", async () => {
    await join();
    flow.network.stall(1000);
    await play(on(40), 100);
    await play(off(40), 200);
    await play(on(41), 880);
    await play(on(42), 1200);
    await flow.advance(1300);
    assert.deepEqual(played(), [off(40), on(42)]);
    assert.match(caught(flow)[0], /came too late/);
  });

  it("ends the far notes when the broker stops, and plays on when it is back", async () => {
    await soundingAndQueued();
    flow.network.stopBroker();
    await flow.advance(3000);
    assert.deepEqual([played(), flow.statuses.in, flow.statuses.out], [[on(40), off(40)], "no broker", "no broker"]);
    flow.network.refusal = undefined;
    await flow.advance(3000);
    await play(on(42), 50);
    await flow.advance(100);
    assert.deepEqual(
      played().filter(([status]) => status === 0x90),
      [on(40), on(42)],
    );
  });

  it("ends the far notes when the broker has dropped a message", async () => {
    await soundingAndQueued();
    flow.network.drops = (payload) => payload.includes("802800");
    await play(off(40), 50);
    await play(on(42), 60);
    await flow.advance(100);
    assert.deepEqual(played(), [on(40), off(40), on(42)]);
    assert.match(caught(flow)[0], /dropped messages/);
  });

  it("says when there is nobody at the other end", async () => {
    for (const [nodes, id, status] of [
      [SENDER, "out", "no far end"],
      [FAR, "in", "no sender"],
    ]) {
      await join(nodes);
      await flow.advance(2000);
      assert.equal(flow.statuses[id], status);
    }
  });

  it("plays to two far ends on a topic, and goes on when one leaves", async () => {
    const second = [
      { ...FAR[0], id: "second-port", address: ADDRESS.replace("127.0.0.1", "localhost") },
      { id: "second", type: "midi-in", port: "second-port", wires: [["seen"]] },
    ];
    await join([...SENDER, ...FAR, ...second]);
    await play(on(40), 50);
    await flow.advance(100);
    await flow.deploy([...SENDER, ...FAR, ...CATCH], "nodes");
    await flow.advance(100);
    await play(on(41), 50);
    await flow.advance(100);
    assert.deepEqual([flow.received("seen").length, played()], [3, [on(40), on(41)]]);
    assert.match(flow.warnings[0], /has left.*Others play on/);
  });

  it("refuses bad packets, each with its cause, and plays none of them", async () => {
    await join();
    await play(on(40), 10);
    await flow.advance(100);
    const good = lastMidi();
    let { sequence } = good;
    const changed = (change) => JSON.stringify({ ...good, sequence: ++sequence, ...change });
    for (const [payload, cause] of [
      [JSON.stringify(good), /has come before/],
      [changed({ hex: "9028" }), /one whole MIDI message/],
      [changed({ hex: "902864902964" }), /one whole MIDI message/],
      [changed({ dueMs: good.dueMs + 9e7 }), /more than a day ahead/],
      [changed({ dueMs: "soon" }), /"dueMs" is missing or wrong/],
      [changed({ tutti: 2 }), /another version/],
      ["21.5", /not from a Tutti port/],
      ["x".repeat(3e6), /longer than any/],
    ]) {
      flow.network.publish("band/bass", payload);
      await flow.advance(10);
      await flow.advance(5100);
      assert.match(caught(flow).at(-1), cause);
    }
    for (const value of fc.sample(fc.jsonValue(), { seed: 1, numRuns: 100 }))
      for (const topic of ["band/bass", "band/bass/clock"]) flow.network.publish(topic, changed({ type: value }));
    await flow.advance(500);
    assert.deepEqual(played(), [on(40)]);
    assert.match(flow.statuses.in, /^±/);
  });

  it("takes its login from Node-RED's credentials, and never shows one that is in the address", async () => {
    await join(SENDER, { credentials: { "out-port": { user: "pi", password: "s3cret" } } });
    assert.deepEqual(flow.network.logins, [{ user: "pi", password: "s3cret", caFile: "" }]);
    assert.doesNotMatch(flow.node("out-port").port.spec.identity, /s3cret/);
    await join(output("out", "mqtt://pi:s3cret@127.0.0.1/bass", { kind: "mqtt" }));
    await flow.send("out", { payload: on(40) });
    assert.match(caught(flow)[0], /their own fields/);
    assert.doesNotMatch([...flow.errors, ...caught(flow)].join(), /s3cret/);
  });

  it("reads addresses as people write them", () => {
    assert.deepEqual(readBrokerAddress("MQTTS://[::1]/hall/bass 1/"), {
      host: "::1",
      port: 8883,
      isTls: true,
      topic: "hall/bass 1",
    });
    assert.equal(readBrokerAddress("mqtt://localhost/bass@hall").topic, "bass@hall");
    for (const bad of ["", "127.0.0.1/a", "mqtt://127.0.0.1", "mqtt://127.0.0.1:0/a", "mqtt://127.0.0.1/a/#"])
      assert.throws(() => readBrokerAddress(bad), /MQTT address|A topic/);
    assert.throws(() => readBrokerAddress("mqtt://pi:a/b@127.0.0.1/a"), /their own fields/);
  });
});
