const assert = require("node:assert/strict");
const { existsSync, mkdirSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const fc = require("fast-check");
const { QUEUE_LIMIT } = require("../../dist/lib/midi/queue-limiter");
const { LEAD_MS } = require("../../dist/lib/app/show/setlist-player");
const { positionAt } = require("../../dist/lib/app/show/view");
const { LONGEST_PAN_MS, near, panMs, songFile, stuckNotes } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { bothTabs } = require("../support/show");
const { virtualFlows } = require("../support/virtual-flow");

const TOTAL_MS = 1970;
const HEARD_MS = LEAD_MS + TOTAL_MS;

/** Bass, hi-hat and synth together, once a second. */
const trio = (notes) =>
  songFile([
    [0, 0xc1, 33],
    ...notes.flatMap((note, beat) => [
      [beat * 1000, 0x91, note, 100],
      [beat * 1000, 0x99, 42, 100],
      [beat * 1000, 0x90, 60 + beat, 100],
      [beat * 1000 + 300, 0x81, note, 0],
      [beat * 1000 + 300, 0x80, 60 + beat, 0],
    ]),
  ]);
const SONGS = { "a.mid": trio([56, 50, 55, 49, 56, 52]), "b.mid": trio([28, 31]) };

describe("the Show flow, beside the ensemble", () => {
  const load = virtualFlows();

  /** The page's place is taken by a node that keeps what it is sent. The keyboard is a serial line, "keys". */
  async function start({ songs = ["a.mid"], change = () => {}, folder, missing } = {}) {
    const nodes = bothTabs()
      .map((node) => (node.type === "ui-template" ? { ...node, type: "helper", wires: [] } : node))
      .filter(({ type }) => !type.startsWith("ui-"));
    const find = (name) => nodes.find((node) => [node.id, node.name, node.address].includes(name));
    find("mechbass").scatterMs = 0;
    Object.assign(find("Keyboard port"), { kind: "serial", address: "keys" });
    change(find);
    const isNew = !folder;
    folder ??= scratchFolder();
    mkdirSync(join(folder, "songs"), { recursive: true });
    for (const [name, bytes] of Object.entries(SONGS)) writeFileSync(join(folder, "songs", name), bytes);
    const flow = await load(nodes, { folder, missing });
    const told = (topic) =>
      flow
        .received(find("Show page").id)
        .filter((msg) => msg.topic === topic)
        .map(({ payload }) => payload);
    const show = {
      flow,
      folder,
      nodes,
      find,
      told,
      updates: () => told("show/update"),
      state: () => show.updates().findLast(({ state }) => state).state,
      counts: () => show.updates().at(-1).counts,
      faults: () => show.state().faults.map(({ what }) => what),
      bass: () => flow.strikes("mechbass").map(({ soundsAtMs }) => soundsAtMs),
      drums: () => flow.strikes("drumbot").map(({ soundsAtMs }) => soundsAtMs),
      synth: () => (flow.wires.loopback ?? []).filter(({ bytes }) => bytes[0] >> 4 === 9),
      /** Gives when it asked. */
      async ask(topic, payload, waitMs = 50) {
        const atMs = flow.clock.nowMs();
        await flow.send(find("Show").id, { topic, payload, asker: "me" });
        await flow.advance(waitMs);
        return atMs;
      },
    };
    if (isNew) {
      await show.ask("set", { loop: false });
      await show.ask("remove", { file: "demo" });
      for (const file of songs) await show.ask("add", { file });
    }
    return show;
  }

  it("waits for a board that is booting, and then plays every note", async () => {
    const board = { kind: "serial", address: "/dev/ttyUSB0", bootMs: 6000 };
    const show = await start({ change: (find) => Object.assign(find("mechbass"), board) });
    await show.ask("play", undefined, 5000);
    assert.deepEqual([show.state().phase, show.drums()], ["playing", []]);
    await show.flow.advance(15_000);
    const plucks = show.flow.bytes(board.address).filter(([status]) => status >> 4 === 9);
    assert.deepEqual([plucks.length, show.drums().length, show.faults()], [6, 6, []]);
  });

  it("sets up no instrument of its own, and the ensemble has no dashboard node", () => {
    const [ensemble, show] = ["ensemble", "show"].map((name) => require(`../../flows/${name}.json`));
    const ports = (nodes) => nodes.filter(({ type }) => type === "midi-port");
    assert.deepEqual(
      ports(show),
      ports(ensemble).filter(({ name }) => name === "Keyboard port"),
    );
    assert.ok(!ensemble.some(({ type }) => type.startsWith("ui-")));
  });

  it("plays all three together, tells the page of each strike, and then leaves no timer running", async () => {
    const show = await start();
    const askedMs = await show.ask("play", "", 20_000);
    const meant = [0, 1, 2, 3, 4, 5].map((beat) => askedMs + HEARD_MS + beat * 1000);
    const cues = show.updates().flatMap((update) => update.cues);
    const cued = (kind) => cues.filter((cue) => cue.kind === kind).map(({ atMs }) => atMs);
    for (const times of [show.bass(), show.drums(), show.synth().map(({ atMs }) => atMs), cued("pluck"), cued("hit")]) {
      meant.forEach((atMs, beat) => near(times[beat], atMs, 0.01));
    }
    const evidence = new Set(
      show.updates().flatMap(({ points }) => points.map((one) => `${one.instrument} ${one.evidence}`)),
    );
    assert.deepEqual([...evidence].sort(), ["bass simulated strikes", "drums simulated strikes", "synth send times"]);
    assert.deepEqual(show.counts().bass, { played: 6, late: 0, stolen: 0, dropped: 0 });
    assert.deepEqual([show.state().phase, show.flow.clock.timers, show.flow.errors], ["stopped", 0, []]);
  });

  it("with compensation off, sends to all at once, and with it back on is in time from the first note", async () => {
    const show = await start();
    await show.ask("set", { compensate: false });
    const writtenMs = (await show.ask("play", "", 2000)) + LEAD_MS;
    near(show.synth()[0].atMs, writtenMs);
    near(show.bass()[0], writtenMs + panMs(0, 13));
    near(show.drums()[0], writtenMs + TOTAL_MS);
    assert.equal(show.counts().bass.late, 2);
    const askedMs = await show.ask("set", { compensate: true }, 3000);
    near(show.bass()[2], askedMs + HEARD_MS, 0.01);
  });

  it("trims either way, and does not count a trim as late", async () => {
    const show = await start();
    await show.ask("mix", { instrument: "bass", trimMs: 30 });
    await show.ask("mix", { instrument: "drums", trimMs: -200 });
    const meantMs = (await show.ask("play", "", 3000)) + HEARD_MS;
    near(show.bass()[0], meantMs + 30, 0.01);
    near(show.drums()[0], meantMs - 200, 0.01);
    assert.equal(show.counts().bass.late, 0);
  });

  it("mutes one instrument at once, and the others play on", async () => {
    const show = await start();
    await show.ask("play", "", HEARD_MS + 100);
    await show.ask("mix", { instrument: "bass", muted: true }, 9000);
    assert.deepEqual([show.bass().length, show.drums().length, show.synth().length], [1, 6, 6]);
    assert.deepEqual(stuckNotes(show.flow.bytes("mechbass")), []);
    assert.equal(show.updates().flatMap(({ cues }) => cues.filter(({ kind }) => kind === "damp")).length, 1);
  });

  it("pauses and plays on with no note lost or repeated, and follows the tempo", async () => {
    const show = await start();
    await show.ask("play", "", 2500);
    await show.ask("pause", "", 5000);
    await show.ask("set", { tempoPercent: 50 });
    await show.ask("play", "", HEARD_MS + 1000);
    near(positionAt(show.state().position, show.flow.clock.nowMs()), 3000);
    await show.flow.advance(9000);
    assert.deepEqual(
      show.synth().map(({ bytes }) => bytes[1]),
      [60, 61, 62, 63, 64, 65],
    );
    near(show.drums()[5] - show.drums()[4], 2000);
  });

  it("plays the setlist in its order, and loops with a rest", async () => {
    const show = await start({ songs: ["a.mid", "b.mid"] });
    await show.ask("move", { file: "b.mid", place: 0 });
    await show.ask("choose", { file: "b.mid" });
    await show.ask("set", { loop: true, restSeconds: 4 });
    await show.ask("play", "", 23_000);
    const notes = show.flow.strikes("mechbass").map(({ bytes }) => bytes[1]);
    assert.deepEqual(notes, [28, 31, 56, 50, 55, 49, 56, 52, 28, 31]);
    near(show.bass()[2] - show.bass()[1], 300 + 4000 + HEARD_MS, 0.01);
  });

  it("moves on at Next, or when the playing song is removed, and stops with the last", async () => {
    const show = await start({ songs: ["a.mid", "b.mid"] });
    await show.ask("play");
    await show.ask("next");
    assert.deepEqual([show.state().current, show.state().phase], ["b.mid", "playing"]);
    await show.ask("remove", { file: "b.mid" });
    assert.deepEqual([show.state().current, show.state().phase], ["a.mid", "playing"]);
    await show.ask("remove", { file: "a.mid" }, 5000);
    assert.deepEqual([show.state().current, show.state().phase, show.bass()], [null, "stopped", []]);
  });

  it("gives parts to other instruments, and rehearses them again", async () => {
    const show = await start();
    const review = async () => (
      await show.flow.finishWork(),
      await show.flow.advance(50),
      show.state().songs[0].review
    );
    assert.equal((await review()).verdict, "good");
    await show.ask("assign", { file: "a.mid", channel: 1, player: "bass" });
    await show.ask("assign", { file: "a.mid", channel: 10, player: "nobody" });
    const { verdict, parts } = await review();
    assert.deepEqual([verdict, ...parts.map(({ playedBy }) => playedBy)], ["altered", "bass", "synth", "nobody"]);
    await show.ask("play", "", 3000);
    assert.deepEqual([show.flow.strikes("mechbass")[0].bytes[1], show.synth()[0].bytes[1], show.drums()], [48, 56, []]);
  });

  it("skips a song whose file has gone, and says so", async () => {
    const show = await start({ songs: ["a.mid", "b.mid"] });
    rmSync(join(show.flow.folder, "songs", "a.mid"));
    await show.ask("play", "", 3000);
    assert.deepEqual(show.faults(), ['"a" could not be played, so it was skipped.']);
    assert.equal(show.flow.strikes("mechbass")[0].bytes[1], 28);
    assert.match(show.flow.errors.join(), /no such file/);
  });

  it("plays on without a missing robot, and takes it back when it is plugged in", async () => {
    const change = (find) => Object.assign(find("drumbot"), { kind: "serial", address: "usb" });
    const show = await start({ change, missing: ["usb"] });
    await show.ask("play", "", 1500);
    assert.deepEqual([show.faults(), show.counts().drums.dropped], [["DrumBot is not connected."], 2]);
    show.flow.missing.clear();
    await show.flow.advance(9000);
    assert.deepEqual([show.faults(), show.state().cards.drums.state, show.bass().length], [[], "connected", 6]);
    const points = show.updates().flatMap((update) => update.points.filter(({ instrument }) => instrument === "drums"));
    assert.deepEqual([...new Set(points.map(({ evidence }) => evidence))], ["send times"]);
  });

  it("says on the card why a robot on another computer is missing", async () => {
    const change = (find) => Object.assign(find("drumbot"), { kind: "mqtt", address: "mqtt://127.0.0.1/drums" });
    const show = await start({ change });
    await show.flow.advance(3500);
    assert.equal(show.state().cards.drums.linkProblem, "No far end");
    show.flow.network.stopBroker();
    await show.flow.settle();
    await show.flow.advance(500);
    assert.deepEqual(
      [show.state().cards.drums.linkProblem, show.faults()],
      ["No broker", ["DrumBot is not connected."]],
    );
  });

  describe("an error in an instrument's node", () => {
    it("is a fault in the set-up, with its text as the details", async () => {
      const show = await start();
      await show.flow.send(show.find("MechBass").id, { payload: "no note" });
      await show.flow.advance(50);
      assert.deepEqual(show.faults(), ["Something is wrong in how MechBass is set up."]);
      assert.match(show.state().faults[0].detail, /no note/);
    });

    it("is not blamed on the set-up when it is a flood", async () => {
      const show = await start();
      const drums = show.flow.node(show.find("DrumBot").id);
      for (let sent = 0; sent <= QUEUE_LIMIT; sent++) drums.receive({ payload: [0xc9, 1] });
      await show.flow.settle();
      await show.flow.advance(50);
      assert.deepEqual(show.faults(), ["Too many notes came at once, and some were left out."]);
    }).timeout(120_000);
  });

  it("tells once of notes that went stale at a port", async () => {
    const show = await start();
    const timing = { origin: show.flow.clock.nowMs() + 100 };
    await show.flow.send(show.find("Synth out").id, { payload: [0x90, 60, 100], timing });
    show.flow.clock.stall(3000);
    await show.flow.advance(1000);
    assert.deepEqual(show.faults(), ["Some notes were held up for too long, and were left out."]);
    assert.match(show.state().faults[0].detail, /^1 note so far went stale on the way to "Synth port"/);
  });

  it("shows one fault for a stall that costs notes at both the player and the ports", async () => {
    const show = await start();
    await show.ask("play", "", 1500);
    show.flow.clock.stall(3000);
    await show.flow.advance(1000);
    assert.match(show.flow.received(show.find("Problem").id)[0].error.message, /went stale/);
    assert.equal(show.faults().length, 1);
  });

  it("after a panic on any tab, plays nothing for a visitor or a test until it is cleared", async () => {
    const show = await start();
    await show.ask("set", { visitors: true });
    await show.ask("play", "", HEARD_MS + 100);
    await show.flow.send(show.find("Song").id, { payload: "panic" });
    await show.ask("key", { note: 45, velocity: 90 });
    await show.ask("test", { instrument: "bass" }, 9000);
    assert.deepEqual([show.bass().length, show.told("show/refusal").length, show.state().panicked], [1, 2, true]);
    await show.ask("stop");
    const askedMs = await show.ask("test", { instrument: "bass" }, 2000);
    near(show.bass()[1], askedMs + LONGEST_PAN_MS, 0.01);
    assert.deepEqual([show.faults(), stuckNotes(show.flow.bytes("mechbass"))], [[], []]);
  });

  it("lets a visitor in at 406 ms, lifts a forgotten key, and resumes where the song was heard to stop", async () => {
    const show = await start();
    await show.ask("set", { visitors: true, visitorSeconds: 6 });
    await show.ask("play", "", HEARD_MS + 1400);
    const pressedMs = await show.ask("key", { note: 53, velocity: 90 }, 5900);
    near(show.bass()[2], pressedMs + LONGEST_PAN_MS, 0.01);
    assert.deepEqual(
      [show.state().visiting, show.bass().length, stuckNotes(show.flow.bytes("mechbass"))],
      [true, 3, []],
    );
    await show.flow.advance(4000);
    near(show.bass()[3], pressedMs + 6000 + HEARD_MS + 600, 0.01);
  });

  it("takes the MIDI keyboard from the ensemble only while visitor mode is on", async () => {
    const show = await start();
    const tap = async () => {
      const atMs = show.flow.clock.nowMs();
      show.flow.lines.keys.data([0x90, 54, 90, 0x80, 54, 0]);
      await show.flow.settle();
      await show.flow.advance(4000);
      return atMs;
    };
    await show.ask("set", { visitors: true });
    const first = await tap();
    await show.ask("set", { visitors: false });
    const second = await tap();
    assert.equal(show.bass().length, 2);
    near(show.bass()[0], first + LONGEST_PAN_MS, 0.01);
    near(show.bass()[1], second + TOTAL_MS, 0.01);
  });

  it("shares the carriages with the ensemble's song, both ways, over a panic and a deploy", async () => {
    const show = await start();
    for (const interrupt of [
      () => show.ask("stop"),
      () => show.ask("panic"),
      () => show.flow.deploy(show.nodes, "full"),
    ]) {
      await show.flow.send(show.find("Song").id, { payload: trio([51]) });
      await show.flow.advance(4000);
      near(show.bass().at(-1), show.drums().at(-1), 0.01);
      const askedMs = await show.ask("play", "", HEARD_MS + 100);
      near(show.bass().at(-1), askedMs + HEARD_MS, 0.01);
      await interrupt();
      await show.flow.advance(3000);
    }
  });

  it("catches a browser up, with what microphones heard under their own label", async () => {
    const show = await start();
    await show.ask("play", "", 10_000);
    await show.ask("heard", { instrument: "bass", errorsMs: [4] });
    await show.ask("hello");
    const { state, frets, points } = show.updates().at(-1);
    assert.deepEqual([state.current, frets[0], points.length, points.at(-1).evidence], ["a.mid", 9, 19, "microphones"]);
  });

  it("keeps the setlist and trims over a restart", async () => {
    const first = await start({ songs: ["b.mid", "a.mid"] });
    await first.ask("mix", { instrument: "synth", trimMs: -12 }, 0);
    const show = await start({ folder: first.flow.folder });
    await show.ask("hello");
    assert.deepEqual(
      [...show.state().songs.map(({ file }) => file), show.state().cards.synth.trimMs],
      ["b.mid", "a.mid", -12],
    );
  });

  it("writes its file only when something in it has changed, and rehearses nothing twice", async () => {
    const show = await start();
    await show.flow.finishWork();
    await show.ask("choose", { file: "a.mid" });
    const file = join(show.folder, "show.json");
    rmSync(file);
    const seen = show.updates().length;
    for (const word of ["hello", "stop", "pause", "next", "leave"]) await show.ask(word);
    await show.ask("test", { instrument: "drums" });
    await show.ask("set", { tempoPercent: 100 });
    await show.ask("mix", { instrument: "bass", trimMs: 0 });
    assert.equal(existsSync(file), false);
    const songs = show
      .updates()
      .slice(seen)
      .flatMap(({ state }) => state?.songs ?? []);
    assert.deepEqual(new Set(songs.map(({ rehearsing }) => rehearsing)), new Set([false]));
    await show.ask("mix", { instrument: "bass", trimMs: 1 });
    assert.equal(existsSync(file), true);
  });

  it("refuses bad commands with a reason, and changes nothing", async () => {
    const show = await start();
    const before = show.state().options;
    for (const [topic, payload, reason] of [
      ["add", { file: "../flows.json" }, /in the songs folder/],
      ["add", { file: "a.mid" }, /already/],
      ["add", { file: "c.mid" }, /no song/],
      ["set", { loop: true, tempoPercent: 900 }, /from 50 to 150/],
      ["set", { colour: 1 }, /no option/],
      ["set", { hours: { ...before.hours, enabled: true, days: [] } }, /never open/],
      ["mix", { instrument: "tuba" }, /one of bass/],
      ["move", null, /must be an object/],
      ["key", { note: 40, velocity: 90 }, /Visitor mode is off/],
      ["dance", "", /does not know/],
    ]) {
      await show.ask(topic, payload);
      assert.match(show.told("show/refusal").at(-1).text, reason);
      assert.match(show.flow.errors.at(-1), reason);
    }
    await show.ask("hello");
    assert.deepEqual([show.state().options, show.faults()], [before, []]);
  });

  it("leaves no note sounding and the carriages known, whatever is pressed", async () => {
    const show = await start({ songs: ["a.mid", "b.mid"] });
    await show.ask("set", { visitors: true, visitorSeconds: 3 });
    const either = (make) => [make(true), make(false)];
    const press = fc.constantFrom(
      ...["play", "play", "pause", "stop", "next", "panic", "leave"].map((word) => [word]),
      ...either((compensate) => ["set", { compensate }]),
      ...either((muted) => ["mix", { instrument: "bass", muted }]),
      ...either((early) => ["mix", { instrument: "synth", trimMs: early ? -200 : 200 }]),
      ...either((low) => ["key", { note: low ? 49 : 54, velocity: 90 }]),
      ["test", { instrument: "bass" }],
    );
    const runs = fc.array(fc.tuple(press, fc.integer({ min: 1, max: 2500 })), { minLength: 8, maxLength: 14 });
    for (const run of fc.sample(runs, { seed: 6, numRuns: 15 })) {
      for (const [[topic, payload], waitMs] of run) await show.ask(topic, payload, waitMs);
      await show.ask("pause", "", 6000);
      for (const port of ["mechbass", "loopback"])
        assert.deepEqual(stuckNotes(show.flow.bytes(port)), [], JSON.stringify(run));
      await show.ask("stop");
      await show.ask("mix", { instrument: "bass", muted: false });
      const askedMs = await show.ask("key", { note: 56, velocity: 90 }, 4000);
      near(show.bass().at(-1), askedMs + LONGEST_PAN_MS, 0.01);
    }
  });
});
