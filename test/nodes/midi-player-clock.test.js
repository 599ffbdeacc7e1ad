const assert = require("node:assert/strict");
const { seededNormal } = require("../../dist/lib/base/random");
const { near, songFile, stuckNotes } = require("../support/midi");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

const [CLOCK, START, CONTINUE, STOP, POSITION] = [0xf8, 0xfa, 0xfb, 0xfc, 0xf2];

/** Each beat has a note with its own number. The tempo doubles at beat 4, where the file's ticks become half as long. */
const songOf = (beats) =>
  songFile([
    [2000, 0xff, 0x51, 3, 0x03, 0xd0, 0x90],
    ...Array.from({ length: beats }, (_, beat) => [
      [beat * 500, 0x90, beat, 100],
      [beat * 500 + 400, 0x80, beat, 0],
    ]).flat(),
  ]);

describe("midi-player and MIDI clock", () => {
  const load = virtualFlows();
  const serial = (id) => output(id, id, { kind: "serial" });
  const rule = (t) => ({ t, v: "clock", vt: "str" });

  /** A robot that takes `robotMs` by itself, and a drum machine that takes 5 ms. */
  const band = (settings, robotMs, format) =>
    load([
      { id: "in", type: "midi-in", port: "daw", format, wires: [["player"]] },
      { id: "daw", type: "midi-port", kind: "serial", address: "cable" },
      { id: "player", type: "midi-player", resetSynth: false, ...settings, wires: [["split"], ["progress"]] },
      { id: "split", type: "switch", property: "part", rules: [rule("neq"), rule("eq")], wires: [["a"], ["b"]] },
      ...(settings.toBand ? [{ id: "member", type: "band-member", wires: [["a"]] }] : []),
      { id: "a", type: "delay-to-total", mode: "auto", deviceMs: robotMs, wires: [["robot"]] },
      { id: "b", type: "delay-to-total", mode: "auto", deviceMs: 5, wires: [["machine"]] },
      { id: "progress", type: "helper" },
      ...serial("robot"),
      ...serial("machine"),
      ...CATCH,
    ]);
  const notes = (flow) => (flow.wires.robot ?? []).filter(({ bytes }) => bytes[0] === 0x90);
  const transport = (flow) => flow.bytes("machine").filter(([status]) => status >= POSITION && status !== CLOCK);

  /** When a drum machine that obeys MIDI 1.0 sounds each of its beats. */
  function machineBeats(flow) {
    let [position, isRunning] = [0, false];
    return flow.wires.machine.flatMap(({ bytes: [status, low, high], atMs }) => {
      if (status === START) position = 0;
      if (status === POSITION && !isRunning) position = 6 * (low + 128 * high);
      if ([START, CONTINUE, STOP].includes(status)) isRunning = status !== STOP;
      return status === CLOCK && isRunning && position++ % 24 === 0
        ? { beat: (position - 1) / 24, atMs: atMs + 5 }
        : [];
    });
  }

  function assertTogether(flow, robotMs, toleranceMs = 0.001) {
    const beats = machineBeats(flow);
    assert.deepEqual(
      beats.map(({ beat }) => beat),
      notes(flow).map(({ bytes }) => bytes[1]),
    );
    for (const [n, { atMs }] of notes(flow).entries()) near(beats[n].atMs, atMs + robotMs, toleranceMs);
  }

  describe("sending", () => {
    const playing = async (settings) => {
      const flow = await band({ sendClock: true, ...settings }, 400);
      await flow.send("player", { payload: songOf(16) });
      return flow;
    };

    it("keeps a drum machine with the robot through tempo changes, a pause and a seek", async () => {
      const flow = await playing();
      for (const [waitMs, msg] of [
        [1100, { topic: "tempo", payload: 80 }],
        [1777, { payload: "pause" }],
        [900, { payload: "play" }],
        [600, { topic: "seek", payload: 3990 }],
      ]) {
        await flow.advance(waitMs);
        await flow.send("player", msg);
      }
      await flow.advance(4000);
      assertTogether(flow, 400);
      assert.deepEqual(transport(flow), [
        ...[[START], [STOP]],
        ...[[POSITION, 25, 0], [CONTINUE], [STOP]],
        ...[[POSITION, 48, 0], [CONTINUE], [STOP]],
      ]);
      assert.ok(flow.wires.machine[1].atMs - flow.wires.machine[0].atMs >= 1);
    });

    it("starts it again each time round a loop", async () => {
      const flow = await playing({ loop: true });
      await flow.advance(5700);
      await flow.send("player", { payload: "pause" });
      await flow.advance(1000);
      assertTogether(flow, 400);
      assert.deepEqual(transport(flow), [[START], [STOP], [START], [STOP]]);
    });

    for (const payload of ["stop", "panic"]) {
      it(`stops it at once on ${payload}`, async () => {
        const flow = await playing();
        await flow.advance(1000);
        await flow.send("player", { payload });
        assert.deepEqual(transport(flow), [[START], [STOP]]);
        await flow.advance(2000);
        assert.equal(flow.bytes("machine").findLast(([status]) => status >= POSITION)[0], STOP);
        assert.equal(transport(flow).length, 2);
      });
    }

    it("tells it the song's place after a stall, with no burst of clocks", async () => {
      const flow = await playing();
      await flow.advance(700);
      flow.clock.stall(1500);
      await flow.advance(4000);
      near(machineBeats(flow).at(-1).atMs, notes(flow).at(-1).atMs + 400);
      assert.equal(machineBeats(flow).at(-1).beat, 15);
    });

    it("sends none unless it is asked to", async () => {
      const flow = await playing({ sendClock: undefined });
      await flow.advance(2000);
      assert.deepEqual([flow.bytes("machine"), notes(flow).length], [[], 4]);
    });
  });

  describe("following", () => {
    /** A DAW whose clocks arrive with 1 ms of jitter. `beatsMs` has when it last really played each beat. */
    async function following(robotMs, settings, { format, beats = 64 } = {}) {
      const flow = await band({ followClock: true, ...settings }, robotMs, format);
      await flow.send("player", { payload: songOf(beats) });
      const normal = seededNormal(7);
      const daw = { beatsMs: [], position: 0, isRunning: false };
      let nextMs = 0;
      daw.send = async (...bytes) => {
        if (bytes[0] === START) daw.position = 0;
        if (bytes[0] === POSITION) daw.position = bytes[1] * 6;
        if ([START, CONTINUE, STOP].includes(bytes[0])) daw.isRunning = bytes[0] !== STOP;
        flow.lines.cable.data(bytes);
        await flow.settle();
      };
      daw.run = async (count, bpm) => {
        nextMs = Math.max(nextMs, flow.clock.nowMs() + 5);
        for (let n = 0; n < count * 24; n++, nextMs += 2500 / bpm) {
          await flow.advance(nextMs + normal() - flow.clock.nowMs());
          if (daw.isRunning && daw.position++ % 24 === 0) daw.beatsMs[(daw.position - 1) / 24] = nextMs;
          await daw.send(CLOCK);
        }
      };
      const heard = () =>
        notes(flow)
          .map(({ bytes: [, beat], atMs }) => ({ beat, errorMs: atMs + robotMs - daw.beatsMs[beat] }))
          .filter(({ errorMs }) => !Number.isNaN(errorMs));
      return { flow, daw, heard };
    }
    const assertOnBeat = (heard, first, last, lateMs = 0) => {
      const some = heard.filter(({ beat }) => beat >= first && beat <= last);
      assert.equal(some.length, last - first + 1);
      for (const { errorMs } of some) near(errorMs, lateMs, 2);
    };

    it("lands a robot that takes 1970 ms within 2 ms of each beat, and passes the clock on", async () => {
      const { flow, daw, heard } = await following(1970, { sendClock: true });
      assert.equal(flow.statuses.player, "waiting for clock");
      await daw.send(START);
      await daw.run(30, 133);
      const first = heard()[0].beat;
      assert.ok(first >= 5 && first <= 12, `it came in at beat ${first}`);
      assertOnBeat(heard(), first, 29);
      for (const { beat, atMs } of machineBeats(flow)) near(atMs, daw.beatsMs[beat], 2);
      near(flow.received("progress").at(-1).payload.clockBpm, 133, 0.05);
      assert.deepEqual([flow.errors, flow.warnings], [[], []]);
    });

    it("plays the very first beat on a quick instrument, if the clock ran before the start", async () => {
      const { flow, daw, heard } = await following(5, { clockOffsetMs: 12 }, { format: "contrib" });
      await daw.run(3, 100);
      assert.deepEqual([flow.statuses.player, notes(flow)], ["waiting for start", []]);
      await flow.advance(31);
      await daw.send(START);
      await daw.run(6, 100);
      assertOnBeat(heard(), 0, 5, 12);
    });

    for (const bpm of [100, 150]) {
      it(`is off the beat after a change from 120 to ${bpm}, and back on it within five seconds`, async () => {
        const { flow, daw, heard } = await following(1970);
        await daw.send(START);
        await daw.run(16, 120);
        await daw.run(20, bpm);
        assert.ok(Math.abs(heard().find(({ beat }) => beat === 18).errorMs) > 150);
        assertOnBeat(heard(), 16 + Math.ceil(bpm / 12), 35);
        const beats = heard().map(({ beat }) => beat);
        assert.ok(beats.every((beat, n) => n === 0 || beat > beats[n - 1]));
        await daw.send(STOP);
        assert.deepEqual(stuckNotes(flow.bytes("robot")), []);
      });
    }

    it("stops with the DAW, and continues from a song position", async () => {
      const { flow, daw, heard } = await following(300, {}, { format: "bytes" });
      await daw.send(START);
      await daw.run(6.5, 120);
      await daw.send(STOP);
      const count = notes(flow).length;
      await daw.run(3, 120);
      assert.deepEqual([notes(flow).length, stuckNotes(flow.bytes("robot"))], [count, []]);
      await daw.send(POSITION, 80, 0);
      await daw.send(CONTINUE);
      await daw.run(5, 120);
      assertOnBeat(heard(), 21, 24);
    });

    it("plays ahead by the latency of a band that it has no wires to", async () => {
      const { flow, daw, heard } = await following(300, { toBand: true });
      await daw.send(START);
      await daw.run(10, 120);
      assertOnBeat(heard(), 4, 9);
      assert.deepEqual(flow.errors, []);
    });

    it("loops a song on its bar line", async () => {
      const { flow, daw } = await following(300, { loop: true }, { beats: 7 });
      await daw.send(START);
      await daw.run(18, 120);
      const { atMs } = notes(flow).findLast(({ bytes }) => bytes[1] === 0);
      near(atMs + 300, daw.beatsMs[16], 2);
    });

    it("ends its notes and warns when the clock falls silent", async () => {
      const { flow, daw } = await following(300);
      await daw.send(START);
      await daw.run(6, 120);
      await flow.advance(600);
      assert.match(flow.warnings.join(), /clock fell silent/);
      assert.deepEqual([flow.statuses.player, stuckNotes(flow.bytes("robot"))], ["waiting for clock", []]);
    });

    it("stays out after a panic until it is told to play", async () => {
      const { flow, daw, heard } = await following(300);
      await daw.send(START);
      await daw.run(6, 120);
      await flow.send("player", { payload: "panic" });
      const count = notes(flow).length;
      await daw.run(4, 120);
      assert.deepEqual([notes(flow).length, flow.statuses.player], [count, "sitting out"]);
      await flow.send("player", { payload: "play" });
      await daw.run(4, 120);
      assertOnBeat(heard(), 11, 13);
    });

    it("refuses a seek, and says what to tick if it is sent a clock that it does not follow", async () => {
      const { flow } = await following(300);
      await flow.send("player", { topic: "seek", payload: 1000 });
      assert.match(caught(flow).join(), /follows a MIDI clock, so it cannot take "seek"/);
      const other = await band({}, 300);
      await other.send("player", { payload: { type: "start" } });
      assert.match(caught(other).join(), /tick "Follow"/);
    });
  });
});
