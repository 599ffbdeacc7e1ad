const assert = require("node:assert/strict");
const { mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { LEAD_MS } = require("../../dist/lib/app/show/setlist-player");
const { CalibrationStore } = require("../../dist/lib/measure/calibration/store");
const { GLOCKENSPIEL } = require("../../dist/lib/profiles/shipped-key-profiles");
const { chainOf, keyed, STRINGS } = require("../support/band");
const { near, songFile, stuckNotes } = require("../support/midi");
const { unpackReleased } = require("../support/released");
const { scratchFolder } = require("../support/scratch");
const { virtualFlows } = require("../support/virtual-flow");

const line = (channel, notes, { everyMs = 1000, forMs = 300 } = {}) =>
  notes.flatMap((note, beat) => [
    [beat * everyMs, 0x8f + channel, note, 100],
    [beat * everyMs + forMs, 0x7f + channel, note, 0],
  ]);
const BASS = [[0, 0xc1, 33], ...line(2, [40, 43, 45, 47])];
const TRIO = songFile([...BASS, [0, 0xc0, 9], ...line(1, [72, 74, 76, 77]), ...line(10, [36, 38, 36, 38])]);
const KEYS_BAND = () => ["glockenspiel", "piano", "drum-box"].flatMap((name) => chainOf(name, keyed(name), name));
/** A node of the user's own, which plays everything softly. */
const SOFTEN = { type: "change", rules: [{ t: "set", p: "payload.velocity", pt: "msg", to: "55", tot: "num" }] };

describe("a show whose band comes from the flow", () => {
  const load = virtualFlows();
  const SHOW = [
    { id: "show", type: "show-control", wires: [["page"]] },
    { id: "page", type: "helper" },
  ];

  async function start(band, { song = TRIO, own = SHOW, ...options } = {}) {
    const folder = scratchFolder();
    mkdirSync(join(folder, "songs"));
    writeFileSync(join(folder, "songs", "a.mid"), song);
    const flow = await load([...own, ...band], { folder, ...options });
    const updates = () => flow.received("page").map(({ payload }) => payload);
    const state = () => updates().findLast((update) => update.state).state;
    const ask = async (topic, payload, waitMs = 50) => {
      const atMs = flow.clock.nowMs();
      await flow.send("show", { topic, payload });
      await flow.advance(waitMs);
      return atMs;
    };
    await ask("set", { loop: false });
    await ask("remove", { file: "demo" });
    await ask("add", { file: "a.mid" });
    return {
      flow,
      ask,
      state,
      cues: (id) => updates().flatMap(({ cues }) => cues.filter((cue) => cue.instrument === id && cue.velocity > 0)),
      played: () => Object.values(updates().at(-1).counts).map(({ played }) => played),
      faults: () => state().faults.map(({ what }) => what),
      review: async () => (await flow.finishWork(), await flow.advance(50), state().songs[0].review),
      deploy: async (other) => (await flow.deploy([...own, ...other], "nodes"), flow.advance(50)),
    };
  }

  it("learns each member from its wires, gives the parts out by fit, and plays them together", async () => {
    const show = await start(KEYS_BAND());
    const cards = Object.values(show.state().cards);
    assert.deepEqual(
      cards.map(({ name, notes, isDrums, state }) => [name, notes[0], notes.length, isDrums, state]),
      [
        ["Glockenspiel", 79, 25, false, "simulated"],
        ["Player piano", 21, 88, false, "simulated"],
        ["Drum box", 36, 12, true, "simulated"],
      ],
    );
    const { parts, text } = await show.review();
    assert.deepEqual(
      parts.map(({ playedBy }) => playedBy),
      ["glockenspiel", "piano", "drum-box"],
    );
    assert.doesNotMatch(text, /MechBass|DrumBot/);
    const meantMs = (await show.ask("play", "", 6000)) + LEAD_MS + show.state().totalMs;
    for (const id of Object.keys(show.state().cards)) near(show.cues(id)[0].atMs, meantMs, 25);
    assert.deepEqual(
      show.cues("glockenspiel").map(({ note }) => note),
      [84, 86, 88, 89],
    );
    assert.deepEqual([show.played(), show.faults(), show.flow.errors], [[4, 4, 4], [], []]);
  });

  it("with compensation off, skips only the waiting", async () => {
    const held = songFile(line(1, [84], { forMs: 3000 }));
    const show = await start(
      [
        ...chainOf("bells", keyed("glockenspiel"), "glockenspiel", SOFTEN),
        ...chainOf("piano", keyed("piano"), "piano"),
      ],
      { song: held },
    );
    await show.ask("assign", { file: "a.mid", channel: 1, player: "bells" });
    await show.ask("set", { compensate: false });
    const writtenMs = (await show.ask("play", "", 6000)) + LEAD_MS;
    const [on, off] = show.flow.wires.glockenspiel;
    assert.deepEqual(on.bytes, [0x90, 84, 55]);
    near(on.atMs, writtenMs, 3);
    near(off.atMs - on.atMs, 15, 0.01);
  });

  it("plays two string robots, and counts apart two members that share a port", async () => {
    const song = songFile([...BASS, ...line(1, [50, 52, 53])]);
    const talos = chainOf("talos", { ...STRINGS, profile: "talos" }, "loopback");
    const show = await start([...chainOf("bass", STRINGS, "mechbass"), ...talos], { song });
    await show.ask("play", "", 9000);
    assert.deepEqual(show.played(), [4, 3]);

    const [one, other] = [chainOf("one", keyed("piano"), "loopback"), chainOf("other", keyed("drum-box"), "loopback")];
    other.find(({ type }) => type === "midi-out").port = "one-port";
    const shared = await start([...one, ...other]);
    await shared.ask("play", "", 9000);
    assert.deepEqual(shared.played(), [8, 4]);
  });

  it("plays sixteen, names copies apart, and says that a seventeenth is left out", async () => {
    const show = await start(Array.from({ length: 17 }, (_, n) => chainOf(`m${n}`, keyed("piano"), "piano")).flat());
    await show.ask("play", "", 6000);
    assert.deepEqual(show.played(), Array(16).fill(4));
    assert.equal(show.state().cards.m15.name, "Player piano 16");
    assert.deepEqual(
      [show.faults(), show.flow.statuses.m16],
      [["Some instruments have been left out of the band."], "band is full"],
    );
  });

  it("mutes and trims one member of sixteen, and no other", async () => {
    const show = await start(Array.from({ length: 16 }, (_, n) => chainOf(`m${n}`, keyed("piano"), "piano")).flat());
    const firstMs = async () => {
      const fromMs = await show.ask("play", "", 6000);
      return Object.keys(show.state().cards).map(
        (id) => show.cues(id).find(({ atMs }) => atMs > fromMs)?.atMs - fromMs,
      );
    };
    const before = await firstMs();
    await show.ask("mix", { instrument: "m9", muted: true });
    await show.ask("mix", { instrument: "m15", trimMs: -40 });
    const after = await firstMs();
    for (const [n, atMs] of after.entries()) {
      if (n === 9) assert.ok(Number.isNaN(atMs));
      else near(atMs - before[n], n === 15 ? -40 : 0, 5);
    }
  });

  it("forgets a member that is deleted in mid-song, and gives it its trim back when it returns", async () => {
    const show = await start(KEYS_BAND());
    await show.ask("mix", { instrument: "Glockenspiel", trimMs: -4.5 });
    await show.ask("play", "", 1500);
    await show.deploy(KEYS_BAND().filter(({ id }) => !id.startsWith("glockenspiel")));
    assert.doesNotMatch((await show.review()).text, /Glockenspiel:/);
    await show.flow.advance(6000);
    assert.ok(show.cues("piano").some(({ note }) => note === 77));
    assert.deepEqual(stuckNotes(show.flow.bytes("piano")), []);
    await show.deploy(KEYS_BAND());
    assert.equal(show.state().cards.glockenspiel.trimMs, -4.5);
    await show.deploy([]);
    assert.deepEqual(show.faults(), ["The band has no instruments."]);
  });

  it("names the member whose port is missing, whose dispatcher is broken, or that has no wire", async () => {
    const band = [...chainOf("a", keyed("piano"), "piano"), ...chainOf("b", keyed("lost.json"), "loopback")];
    band.find(({ id }) => id === "b").name = "Organ";
    const show = await start([...band, { id: "c", type: "band-member", name: "Gong" }], { missing: ["piano"] });
    assert.deepEqual(
      show.faults().slice(0, 3),
      ["Player piano", "Organ", "Gong"].map((name) => `${name} is not connected.`),
    );
    await show.ask("play", "", 6000);
    assert.deepEqual(show.flow.bytes("loopback"), []);
  });

  it("keeps a key and a tempo for each song, and applies a cure", async () => {
    const fast = songFile(line(1, Array(40).fill(84), { everyMs: 50, forMs: 20 }));
    const show = await start(chainOf("bells", keyed("glockenspiel"), "glockenspiel"), { song: fast });
    const { verdict, cures } = await show.review();
    assert.deepEqual([verdict, cures.map(({ change }) => change)], ["suffers", [{ tempoPercent: 80 }]]);
    await show.ask("adjust", { file: "a.mid", ...cures[0].change, transpose: 2 });
    assert.equal((await show.review()).verdict, "good");
    await show.ask("play", "", 6000);
    assert.deepEqual(
      show.cues("bells").map(({ note }) => note),
      Array(40).fill(86),
    );
    const [saved] = JSON.parse(readFileSync(join(show.flow.folder, "show.json"), "utf8")).songs;
    assert.deepEqual([saved.transpose, saved.tempoPercent], [2, 80]);
  });

  it("shows a calibration on its member's card as it is applied and undone", async () => {
    const show = await start([...KEYS_BAND(), { id: "apply", type: "calibration-apply" }]);
    const calibration = { at: "2025-03-14T09:26:53Z", method: "A test", simulated: true };
    new CalibrationStore(join(show.flow.folder, "calibrations")).save({ ...GLOCKENSPIEL, calibration });
    await show.review();
    for (const [payload, caveat] of [
      ["apply", "simulated profile"],
      ["undo", "uncalibrated"],
    ]) {
      await show.flow.send("apply", { payload });
      await show.flow.advance(200);
      assert.equal(show.state().cards.glockenspiel.caveat, caveat);
    }
  });

  it("lets a visitor play any member, and a song start in time during a test note", async () => {
    const show = await start(KEYS_BAND());
    await show.ask("set", { visitors: true, visitorInstrument: "drum-box" });
    const pressedMs = await show.ask("key", { note: 38, velocity: 100 }, 500);
    near(show.cues("drum-box")[0].atMs, pressedMs + 22, 10);
    await show.ask("leave");
    await show.ask("test", { instrument: "piano" }, 300);
    const meantMs = (await show.ask("play", "", 6000)) + LEAD_MS + show.state().totalMs;
    near(show.cues("piano")[1].atMs, meantMs, 25);
  });

  describe("with a released show's seven outputs", () => {
    const released = unpackReleased().flows["show-control"];
    function wired() {
      const nodes = structuredClone(released).filter(({ type }) => type !== "tab");
      const show = nodes.find(({ type }) => type === "show-control");
      Object.assign(show, { id: "show" }).wires[6] = ["page"];
      for (const node of nodes) if (node.z) node.z = "tab";
      return [...nodes, SHOW[1]];
    }

    it("plays those three, and a member that is added beside them", async () => {
      const show = await start(chainOf("bells", keyed("glockenspiel"), "glockenspiel"), { own: wired() });
      assert.deepEqual(Object.keys(show.state().cards), ["bass", "drums", "synth", "bells"]);
      await show.ask("play", "", 9000);
      assert.deepEqual(show.played(), [4, 4, 0, 4]);
    });

    it("passes through the user's own node with compensation off", async () => {
      const nodes = wired();
      const { wires } = nodes.find(({ id }) => id === "show");
      const soften = { ...SOFTEN, id: "soften", wires: [wires[4]] };
      wires[4] = ["soften"];
      const show = await start([soften], { own: nodes });
      await show.ask("set", { compensate: false });
      const writtenMs = (await show.ask("play", "", 9000)) + LEAD_MS;
      const first = show.flow.wires.loopback.find(({ bytes }) => bytes[0] === 0x90);
      assert.deepEqual([first.bytes[2], Math.round(first.atMs - writtenMs), show.played()], [55, 0, [4, 4, 4]]);
    });
  });
});
