const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { seededUniform } = require("../../dist/lib/base/random");
const { PLAYER_PIANO } = require("../../dist/lib/profiles/shipped-key-profiles");
const { brokenLimit, keyProfile, pulsesOf } = require("../support/keys");
const { near, songFile } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

const on = (note, velocity = 100) => ({ payload: [0x90, note, velocity] });
const off = (note) => ({ payload: [0x80, note, 0] });

const nodes = (settings, { target = "out", address = "piano", port } = {}) => [
  { id: "song", type: "midi-player", wires: [["keys"], []] },
  { id: "keys", type: "key-dispatch", profile: "piano", ...settings, wires: [[target]] },
  { id: "wait", type: "delay-to-total", mode: "total", durationMs: 1000, wires: [["out"]] },
  { id: "foreign", type: "change", rules: [], wires: [["out"]] },
  ...output("out", address, { keyScatterMs: 0, ...port }),
  ...CATCH,
];

function saved(profile, encode = (json) => json) {
  const path = join(scratchFolder(), "keys.json");
  writeFileSync(path, encode(JSON.stringify(profile)));
  return path;
}

describe("key-dispatch", () => {
  const load = virtualFlows();
  const pulses = (flow, address = "piano") => pulsesOf(flow.wires[address]);

  it("sends a soft note ahead of an earlier loud one, and tells delay-to-total its latency", async () => {
    const flow = await load(nodes({}, { target: "wait" }));
    await flow.send("keys", on(60, 100));
    await flow.advance(50);
    await flow.send("keys", on(64, 30));
    await flow.advance(2000);
    const [soft, loud] = pulses(flow);
    assert.deepEqual([soft.note, loud.note], [64, 60]);
    near(loud.sendMs - flow.startMs, 1000 - 50);
    near(soft.sendMs - flow.startMs, 1050 - 180);
    assert.equal(flow.services.latencies.into("wait").latencyMs, 330 + 185);
  });

  for (const [target, settings] of [
    ["out", {}],
    ["wait", {}],
    ["foreign", {}],
    ["out", { lookaheadMs: 0 }],
  ]) {
    it(`keeps every limit at the port through a hard song, by way of ${target} ${JSON.stringify(settings)}`, async () => {
      const limits = { shortestMs: 40, longestMs: 900, gapMs: 60, mostAtOnce: 3, duty: 0.3 };
      const profile = keyProfile({ ...limits, latency: PLAYER_PIANO.latency });
      const random = seededUniform(3);
      const whole = (count) => Math.floor(random() * count);
      const rows = Array.from({ length: 150 }, () => {
        const [note, atMs] = [58 + whole(6), 50 * whole(200)];
        return [
          [atMs, 0x90, note, 1 + whole(127)],
          [atMs + whole(1500), 0x80, note, 0],
        ];
      });
      const flow = await load(nodes({ ...settings, profile: saved(profile) }, { target }));
      await flow.send("song", { payload: songFile(rows.flat()) });
      await flow.advance(15_000);
      assert.ok(pulses(flow).length > 100, `${pulses(flow).length} notes`);
      assert.equal(brokenLimit(pulses(flow), profile), undefined);
      assert.deepEqual(flow.errors, []);
    });
  }

  it("plays a song as the rehearse node says, and keeps a downbeat over the note before it", async () => {
    const notes = [
      [60, 0],
      [64, 0],
      [12, 500],
      [67, 1880],
      [67, 2000],
    ];
    const song = songFile(
      notes.flatMap(([note, atMs]) => [
        [atMs, 0x90, note, 100],
        [atMs + 110, 0x80, note, 0],
      ]),
    );
    const rehearse = [
      { id: "rehearse", type: "rehearse", wires: [["found"]] },
      { id: "found", type: "helper" },
    ];
    const flow = await load([...nodes({}), ...rehearse]);
    await flow.send("rehearse", { payload: song });
    await flow.finishWork();
    const { keys, text } = flow.received("found")[0].rehearsal;
    assert.deepEqual(
      keys.map(({ outcome }) => outcome),
      ["played", "played", "folded", "dropped", "played"],
    );
    assert.match(text, /1 left out, as their key cannot repeat that fast: bar 1.*Play at 60% tempo/s);

    await flow.send("song", { payload: song });
    await flow.advance(4000);
    const timesOf = (all) =>
      all.map(({ note, sendMs, endMs }) => [note, ...[sendMs, endMs].map((ms) => Math.round(ms - all[0].sendMs))]);
    assert.deepEqual(timesOf(pulses(flow)), timesOf(keys.filter(({ sendMs }) => sendMs !== null)));
  });

  it("plays live with no look-ahead, and strikes a key that is still down one gap later", async () => {
    const flow = await load(nodes({ lookaheadMs: 0 }));
    await flow.send("keys", on(60, 25));
    await flow.advance(500);
    await flow.send("keys", on(60, 25));
    await flow.advance(1000);
    const [first, second] = pulses(flow);
    near(first.sendMs - flow.startMs, 2);
    near(first.endMs - flow.startMs, 502);
    near(second.sendMs - flow.startMs, 602);
    assert.ok(second.soundsAtMs);
  });

  it("hands the end of each pulse to the I/O engine with its start, for a lost note-off or a drum hit", async () => {
    const flow = await load(nodes({ lookaheadMs: 0 }));
    await flow.send("keys", { ...on(60), tutti: { oneShot: true } });
    assert.equal(flow.engine.queue.size, 2);
    await flow.advance(11_000);
    assert.equal(flow.devices.piano.coilsOn, 0);
    assert.equal(brokenLimit(pulses(flow), PLAYER_PIANO), undefined);
  });

  for (const [what, end] of [
    ["a panic", (flow) => flow.send("keys", { payload: "panic" })],
    ["a stop", (flow) => flow.services.stop("song")],
    ["a deploy", (flow) => flow.deploy(nodes({ lookaheadMs: 0, name: "Changed" }), "nodes")],
  ]) {
    it(`lets the coil and the pedal go at ${what}, and still keeps the gap`, async () => {
      const flow = await load(nodes({ lookaheadMs: 0 }));
      await flow.send("keys", { payload: [0x90, 60, 25, 0xb0, 64, 127] });
      await flow.advance(500);
      await end(flow);
      await flow.advance(1);
      assert.equal(flow.devices.piano.coilsOn, 0);
      assert.deepEqual(flow.bytes("piano").filter(([, controller]) => controller === 64)[1], [0xb0, 64, 0]);
      await flow.send("keys", on(60, 25));
      await flow.advance(12_000);
      assert.equal(pulses(flow).length, 2);
      assert.equal(brokenLimit(pulses(flow), PLAYER_PIANO), undefined);
    });
  }

  it("keeps a pulse's length when its messages come long after they were due", async () => {
    const flow = await load(nodes({}));
    for (const msg of [on(60), off(60)]) await flow.send("keys", { ...msg, timing: { origin: flow.startMs - 5000 } });
    await flow.advance(1000);
    assert.deepEqual(
      pulses(flow).map(({ sendMs, endMs }) => Math.round(endMs - sendMs)),
      [100],
    );
  });

  it("ends a note of no length after it has begun, though the profile's shortest pulse is 0", async () => {
    const profile = saved({ keys: [60], latency: [{ velocity: 1, ms: 5 }], shortestMs: 0 });
    const flow = await load(nodes({ profile }));
    await flow.send("keys", { payload: [0x90, 60, 100, 0x80, 60, 0] });
    await flow.advance(1000);
    assert.deepEqual([pulses(flow).length, flow.devices.piano.coilsOn], [1, 0]);
  });

  it("routes round dead keys that a message names, until the next such message", async () => {
    const flow = await load(nodes({ profile: "glockenspiel" }, { address: "glockenspiel" }));
    for (const payload of ["C6", []]) {
      await flow.send("keys", { topic: "dead", payload });
      await flow.send("keys", on(84));
      await flow.advance(500);
    }
    assert.deepEqual(
      pulses(flow, "glockenspiel").map(({ note }) => note),
      [96, 84],
    );
    assert.equal(flow.statuses.keys, "1/2 folded");
  });

  it("plays an instrument that a form describes, on outputs that are numbered in a row", async () => {
    const drums = { id: "box", type: "key-instrument", layout: "drums", notes: "38, 36", firstOutput: 0, channel: 3 };
    const flow = await load([...nodes({ instrument: "box" }, { address: "loopback" }), drums]);
    await flow.send("keys", { payload: [0x99, 35, 5, 0x99, 40, 90, 0x99, 81, 90, 0xc9, 5] });
    await flow.advance(500);
    assert.deepEqual(
      flow.bytes("loopback").filter(([status]) => status !== 0x82),
      [
        [0x92, 1, 30],
        [0x92, 0, 90],
      ],
    );
    assert.deepEqual(flow.warnings, ["Open triangle (note 81) was dropped: no key can play it."]);
  });

  it("reads a profile that Notepad saved as UTF-16, and names a misspelt limit", async () => {
    const profile = { keys: [60], latency: [{ velocity: 1, ms: 5 }], longest_ms: 20 };
    const flow = await load(nodes({ profile: saved(profile, (json) => Buffer.from(`\ufeff${json}`, "utf16le")) }));
    await flow.send("keys", on(60));
    assert.match(caught(flow).at(-1), /The profile has "longest_ms". Write it as "longestMs"/);
    assert.throws(() => keyProfile({ maxAtOnce: 2 }), /Write it as "mostAtOnce"/);
    assert.equal(keyProfile({ mostAtOnce: 2, polyphony: "two hands" }).mostAtOnce, 2);
  });

  it("has simulators that miss a key that is dead, too soft, still down or struck too soon", async () => {
    const flow = await load(nodes({}, { port: { deadKeys: "D4" } }));
    const steps = [on(62), on(64, 3), on(60), on(60), off(60), on(60), off(60)];
    for (const msg of steps) await flow.send("out", msg);
    await flow.advance(100);
    await flow.send("out", on(60));
    assert.deepEqual(
      flow.wires.piano.filter(({ bytes }) => bytes[0] === 0x90).map(({ soundsAtMs }) => soundsAtMs !== undefined),
      [false, false, true, false, false, true],
    );
  });
});
