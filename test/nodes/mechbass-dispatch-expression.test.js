/** What a string robot is sent of a song's pedals, bends and other messages. */
const assert = require("node:assert/strict");
const { near, songFile, stuckNotes } = require("../support/midi");
const { output, virtualFlows } = require("../support/virtual-flow");

const note = (number, atMs, lengthMs) => [
  [atMs, 0x91, number, 100],
  [atMs + lengthMs, 0x81, number, 0],
];
const control = (atMs, controller, value) => [atMs, 0xb1, controller, value];
const bend = (atMs, value) => [atMs, 0xe1, (value + 8192) & 127, (value + 8192) >> 7];

for (const lookaheadMs of [0, 1500])
  describe(`mechbass-dispatch's pedals and bends, looking ${lookaheadMs} ms ahead`, () => {
    const load = virtualFlows();
    const start = (settings) =>
      load([
        { id: "song", type: "midi-player", bassChannel: 2, wires: [["bass"], []] },
        { id: "bass", type: "mechbass-dispatch", lookaheadMs, ...settings, wires: [["out"]] },
        ...output("out", "mechbass", { scatterMs: 0 }),
      ]);

    /** Gives each note that was plucked, as `[pitch, how long it rang]`. */
    async function play(rows, settings) {
      const flow = await start(settings);
      await flow.send("song", { payload: songFile([...rows, [5000, 0xff, 1, 0]]) });
      await flow.advance(8000);
      const wire = flow.wires.mechbass;
      const rung = flow.strikes("mechbass").map((pluck) => {
        const damp = wire.slice(wire.indexOf(pluck)).find(({ bytes }) => bytes[0] === pluck.bytes[0] - 16);
        return [pluck.bytes[1], Math.round(damp.atMs - pluck.soundsAtMs)];
      });
      return { rung, bytes: flow.bytes("mechbass") };
    }

    it("sends the robot only notes", async () => {
      const others = [
        [0, 0xc1, 33],
        control(0, 7, 100),
        [0, 0xd1, 5],
        [0, 0xa1, 45, 5],
        bend(0, 100),
        [0, 0xf0, 2, 1, 0xf7],
      ];
      const { bytes } = await play([...others, ...note(45, 0, 400)]);
      assert.deepEqual(bytes, [
        [0x90, 45, 100],
        [0x80, 45, 0],
      ]);
    });

    it("sends the rest to each string that is on, if it is told to", async () => {
      const { bytes, rung } = await play([bend(0, 8191), ...note(45, 10, 400)], {
        otherMessages: "send",
        stringsOff: "3",
      });
      const bent = bytes.filter(([status, , coarse]) => status >= 0xe0 && coarse === 127);
      assert.deepEqual([bent.map(([status]) => status).sort(), rung], [[0xe0, 0xe1, 0xe3], [[45, 400]]]);
    });

    it("rings until the sustain pedal lifts, or the key if that is later", async () => {
      const rows = [control(0, 64, 127), ...note(45, 0, 104), ...note(30, 500, 900), control(1000, 64, 63)];
      assert.deepEqual((await play(rows)).rung, [
        [45, 1000],
        [30, 900],
      ]);
    });

    it("lets a pitch that is struck again under the pedal take over", async () => {
      const rows = [control(0, 64, 127), ...note(45, 0, 100), ...note(45, 600, 100), control(2000, 121, 0)];
      assert.deepEqual((await play(rows)).rung, [
        [45, 600],
        [45, 1400],
      ]);
    });

    it("holds only the notes that the sostenuto pedal caught", async () => {
      const rows = [...note(45, 0, 200), control(100, 66, 127), ...note(30, 600, 100), control(1500, 66, 0)];
      assert.deepEqual((await play(rows)).rung, [
        [45, 1500],
        [30, 100],
      ]);
    });

    it("damps at the end of a song that never lifts its pedal", async () => {
      assert.deepEqual((await play([control(0, 64, 127), ...note(45, 0, 100)])).rung, [[45, 5000]]);
    });

    it("follows a keyboard's pedal, and forgets it on a panic", async () => {
      const flow = await start();
      const press = async (...messages) => {
        for (const payload of messages) await flow.send("bass", { payload });
        await flow.advance(4000);
        return stuckNotes(flow.bytes("mechbass"));
      };
      const key = [
        [0x90, 45, 100],
        [0x90, 45, 0],
      ];
      assert.deepEqual(await press([0xb0, 64, 127], ...key), ["1:45"]);
      assert.deepEqual(await press([0xb1, 64, 0]), ["1:45"]);
      assert.deepEqual(await press("panic"), []);
      assert.deepEqual(await press(...key), []);
    });

    it("plays a bent note at its pitch, by the song's bend range", async () => {
      const range = [control(1500, 101, 0), control(1500, 100, 0), control(1500, 6, 12)];
      const unregistered = [control(1600, 99, 1), control(1600, 98, 8), control(1600, 6, 64)];
      const rows = [
        bend(0, 8191),
        ...note(45, 0, 400),
        bend(900, 1000),
        ...note(45, 1000, 400),
        ...range,
        ...unregistered,
        bend(1900, -3413),
        ...note(45, 2000, 400),
      ];
      assert.deepEqual((await play(rows)).rung, [
        [47, 400],
        [45, 400],
        [40, 400],
      ]);
    });

    it("follows a song's coarse tuning through a pause, as a synth does, and drops it for the next song", async () => {
      const flow = await start();
      const tuning = [control(0, 101, 0), control(0, 100, 2), control(0, 6, 66)];
      for (const [payload, waitMs] of [
        [songFile([...tuning, ...note(45, 0, 400), ...note(45, 6000, 400)]), 3000],
        ["pause", 1000],
        ["play", 8000],
        [songFile(note(45, 0, 400)), 4000],
      ]) {
        await flow.send("song", { payload });
        await flow.advance(waitMs);
      }
      assert.deepEqual(
        flow.strikes("mechbass").map(({ bytes }) => bytes[1]),
        [47, 47, 45],
      );
    });

    it(lookaheadMs ? "plays a scoop at the pitch that it reaches" : "plays a scoop where it starts", async () => {
      const { rung } = await play([bend(0, -8192), ...note(45, 0, 400), bend(30, -4096), bend(60, 0)]);
      assert.deepEqual(rung, [[lookaheadMs ? 45 : 43, 400]]);
    });

    it("gives a short note its least length, even if its string is wanted", async () => {
      const { rung } = await play([...note(45, 0, 5), ...note(28, 1000, 5), ...note(28, 1040, 200)], {
        shortestNoteMs: 80,
      });
      assert.deepEqual(rung.slice(0, 2), [
        [45, 80],
        [28, 80],
      ]);
      near(rung[2][1], 200);
    });
  });
