const assert = require("node:assert/strict");
const { join } = require("node:path");
const { writeProfileFile } = require("../../dist/lib/profiles/profile-file");
const { MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { seededUniform } = require("../../dist/lib/base/random");
const { LONGEST_PAN_MS: L, near, off, on, panMs, songFile, stuckNotes } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

const LEAD_MS = 150;

/** Twelve seconds of a line that is much too hard. */
function hardSong() {
  const random = seededUniform(7);
  const rows = Array.from({ length: 100 }, (_, n) => {
    const [note, atMs] = [28 + Math.floor(random() * 16), n * 120];
    return [
      [atMs, 0x91, note, 100],
      [atMs + 40 + Math.floor(random() * 400), 0x81, note, 0],
    ];
  });
  return songFile([[0, 0xc1, 33], ...rows.flat()]);
}

const nodes = (settings, { target = "wait", port, wait } = {}) => [
  { id: "song", type: "midi-player", wires: [["bass"], []] },
  { id: "bass", type: "mechbass-dispatch", lookaheadMs: 1500, ...settings, wires: [[target]] },
  { id: "wait", type: "delay-to-total", durationMs: 1970, ...wait, wires: [["out"]] },
  { id: "foreign", type: "change", rules: [], wires: [["out"]] },
  ...output("out", "mechbass", { scatterMs: 0, ...port }),
  { id: "rehearse", type: "rehearse", wires: [["findings"]] },
  { id: "findings", type: "helper" },
  ...CATCH,
];

/** Plays one note, and gives how long it took to sound. */
async function lagOf(flow, note, address = "mechbass") {
  const originMs = flow.clock.nowMs();
  for (const payload of [on(note), off(note)]) await flow.send("bass", { payload });
  await flow.advance(4000);
  return flow.strikes(address).at(-1).soundsAtMs - originMs;
}

describe("mechbass-dispatch with look-ahead", () => {
  const load = virtualFlows();

  for (const [target, settings, totalMs] of [
    ["wait", { rescue: true }, 1970],
    ["wait", {}, 1970],
    ["foreign", { lookaheadMs: 60 }, 60 + L],
    ["out", { lookaheadMs: 0 }, L],
  ]) {
    it(`makes the robot do what a rehearsal claims, with ${JSON.stringify(settings)} into "${target}"`, async () => {
      const flow = await load(nodes(settings, { target }));
      for (const id of ["song", "rehearse"]) await flow.send(id, { payload: hardSong() });
      await flow.advance(30_000);
      await flow.finishWork();
      const { bass, counts } = flow.received("findings")[0].rehearsal;
      assert.ok(counts.dropped + counts.late + counts.rescued > 5);
      for (const channel of [1, 2, 3, 4]) {
        const own = bass.filter((note) => note.channel === channel && note.outcome !== "dropped");
        const heard = flow.strikes("mechbass").filter(({ bytes }) => bytes[0] === 0x8f + channel);
        assert.deepEqual(
          heard.map(({ bytes }) => bytes[1]),
          own.map(({ note }) => note),
        );
        own.forEach((note, n) => near(heard[n].soundsAtMs - flow.startMs, LEAD_MS + note.on + totalMs + note.lateMs));
      }
      assert.equal(flow.node("bass").counts.dropped, counts.dropped);
      assert.equal(/no string could reach it in time/.test(flow.warnings.join()), counts.dropped > 0);
      assert.deepEqual([flow.devices.mechbass.ringing, flow.queued, flow.errors], [false, 0, []]);
    });
  }

  for (const target of ["wait", "foreign"]) {
    const wired = nodes({ rescue: true }, { target });
    const pause = (flow) => flow.send("song", { payload: "pause" });
    const endings = {
      stop: (flow) => flow.send("song", { payload: "stop" }),
      panic: (flow) => flow.send("bass", { payload: "panic" }),
      pause,
      "a seek back to the start": async (flow) => {
        await flow.send("song", { topic: "seek", payload: 0 });
        await flow.advance(700);
        await pause(flow);
      },
      "a seek to the end": (flow) => flow.send("song", { topic: "seek", payload: 12_000 }),
      "a full deploy": (flow) => flow.deploy(wired, "full"),
      "a deploy of this node alone": async (flow) => {
        await flow.deploy(nodes({ rescue: false }, { target }), "nodes");
        await flow.advance(700);
        await pause(flow);
      },
      "a keyboard that joins in": async (flow) => {
        for (const payload of [on(40), on(28), off(40), on(40), off(28), off(40)]) {
          await flow.send("bass", { payload });
          await flow.advance(70);
        }
        await pause(flow);
      },
    };
    for (const [name, end] of Object.entries(endings)) {
      it(`leaves nothing sounding after ${name}, and is still in time, wired to "${target}"`, async () => {
        const flow = await load(wired);
        await flow.send("song", { payload: hardSong() });
        await flow.advance(3333);
        assert.ok(flow.devices.mechbass.ringing);
        await end(flow);
        await flow.advance(3000);
        assert.deepEqual([stuckNotes(flow.bytes("mechbass")), flow.queued, flow.errors], [[], 0, []]);
        for (const note of [28, 56, 35]) near(await lagOf(flow, note), target === "wait" ? 1970 : 1500 + L);
      });
    }
  }

  it("empties its window on a panic", async () => {
    const flow = await load(nodes());
    for (const payload of [on(40), "panic"]) await flow.send("bass", { payload });
    await flow.advance(3000);
    assert.deepEqual(flow.strikes("mechbass"), []);
  });

  it("hands a note to its port before it is due, marked if it was rescued", async () => {
    const flow = await load(
      nodes({ rescue: true }, { target: "out" })
        .map((node) => (node.id === "bass" ? { ...node, wires: [["out", "debug"]] } : node))
        .concat({ id: "debug", type: "debug" }),
    );
    for (const note of [56, 55]) await flow.send("bass", { payload: on(note) });
    await flow.advance(1400);
    assert.deepEqual(
      flow.received("debug").map(({ payload, rescued }) => [payload.note, rescued]),
      [
        [56, undefined],
        [43, true],
      ],
    );
    assert.deepEqual(flow.bytes("mechbass"), []);
  });

  it("homes in its turn, after the notes in the window", async () => {
    const flow = await load(nodes());
    for (const payload of [on(56), "home"]) await flow.send("bass", { payload });
    await flow.advance(4000);
    assert.deepEqual(
      flow.bytes("mechbass").filter(([status]) => status === 0x90),
      [
        [0x90, 56, 100],
        [0x90, 43, 1],
      ],
    );
    near(await lagOf(flow, 56), 1970);
  });
});

describe("profiles in a running flow", () => {
  const load = virtualFlows();
  const WORN = { ...MECHBASS, pan: { ...MECHBASS.pan, scaleMs: 515.936 * 1.15, squareMs: 125.675 * 1.15 } };
  const withFile = (profile) => {
    const folder = scratchFolder();
    writeProfileFile(join(folder, "mine.json"), profile);
    return { folder };
  };

  it("is late on a slower robot, and on time once told to load that robot's profile", async () => {
    const calibration = { at: "2025-03-14T09:26:53Z", method: "test", simulated: true };
    const flow = await load(nodes({}, { port: { slowerPercent: "15" } }), withFile({ ...WORN, calibration }));
    near(await lagOf(flow, 56), 1970 + 0.15 * L);
    await flow.send("bass", { topic: "profile", payload: "mine.json" });
    assert.equal(flow.statuses.bass, "simulated profile");
    near(await lagOf(flow, 52), 1970);
    await flow.send("bass", { topic: "profile", payload: "" });
    near(await lagOf(flow, 56), 1970 + 0.15 * panMs(9, 13));
  });

  it("ends its notes on a new profile, and has the delays allow for its latency", async () => {
    const slow = { ...MECHBASS, corrections: [{ from: 0, to: 13, ms: 200 }] };
    const flow = await load(nodes({}, { wait: { mode: "auto" }, port: { profile: "mine.json" } }), withFile(slow));
    await flow.send("bass", { payload: on(28) });
    await flow.advance(2000);
    await flow.send("bass", { topic: "profile", payload: slow });
    assert.equal(flow.devices.mechbass.ringing, false);
    near(await lagOf(flow, 56), 1500 + L + 200);
    assert.deepEqual([flow.statuses.wait, flow.warnings], ["auto 2106 ms", []]);
  });

  it("says at once when a new profile no longer fits the total", async () => {
    const flow = await load(nodes());
    await flow.send("bass", {
      topic: "profile",
      payload: { ...MECHBASS, corrections: [{ from: 0, to: 13, ms: 200 }] },
    });
    assert.match(caught(flow)[0], /Total is 1970 ms, but .* needs 2106 ms/);
  });

  it("plays on with the old profile if the new one is bad", async () => {
    const flow = await load(nodes());
    await flow.send("bass", { payload: on(56) });
    for (const payload of ["absent.json", { name: "x" }]) await flow.send("bass", { topic: "profile", payload });
    await flow.advance(2000);
    assert.match(caught(flow).join(), /absent.json": there is no such file.*The profile has no "strings"/);
    near(flow.strikes("mechbass")[0].soundsAtMs - flow.startMs, 1970);
  });

  describe("an instrument described in the editor", () => {
    const described = (change) => [
      {
        id: "uke",
        type: "string-instrument",
        strings: [{ openNote: 60, channel: 5 }],
        frets: "10",
        firstFretMs: 60,
        lastFretMs: 220,
        ...change,
      },
      ...nodes(
        { instrument: "uke", lookaheadMs: 0 },
        { target: "out", port: { address: "strings", instrument: "uke" } },
      ),
    ];

    it("moves in the two times that were given, on its simulated robot", async () => {
      const flow = await load(described());
      assert.equal(flow.statuses.bass, "uncalibrated");
      for (const note of [61, 60, 70]) near(await lagOf(flow, note, "strings"), 220);
      const [first, , last] = flow.strikes("strings");
      near(first.soundsAtMs - first.atMs, 60);
      near(last.soundsAtMs - last.atMs, 220);
      assert.deepEqual(last.bytes, [0x94, 70, 100]);
    });

    it("names what is wrong with it", async () => {
      assert.match(caught(await load(described({ firstFretMs: 500 }))).join(), /first fret cannot take longer/);
      assert.match(caught(await load(nodes({}, { port: { address: "strings" } })))[0], /needs an instrument/);
      assert.match(
        caught(await load(nodes({}, { port: { address: "talos-5", profile: "mechbass" } })))[0],
        /MechBass has no string 5/,
      );
    });
  });
});
