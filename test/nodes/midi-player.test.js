const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { longSong, off, on, songFile } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { cc, line, program, songFile: fileOf, sysex } = require("../support/songs");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");

const SONG = songFile([
  [0, 0xc1, 33],
  [0, 0x91, 40, 100],
  [0, 0x99, 36, 100],
  [0, 0x90, 72, 100],
  [2000, 0x91, 45, 100],
  [4000, 0x81, 45, 0],
]);

describe("midi-player", () => {
  const load = virtualFlows();
  const nodesWith = (settings) => [
    { id: "player", type: "midi-player", ...settings, wires: [["midi"], ["progress"]] },
    { id: "midi", type: "helper" },
    { id: "progress", type: "helper" },
    ...CATCH,
  ];
  const player = (settings) => load(nodesWith(settings));
  const notes = (flow) => flow.received("midi").filter(({ payload }) => payload.type === "noteon");
  const progress = (flow) => flow.received("progress").at(-1).payload;

  it("plays msg.filename ahead of time, marking parts and passing other properties on", async () => {
    const filename = join(scratchFolder(), "tune.mid");
    writeFileSync(filename, SONG);
    const flow = await player();
    await flow.send("player", { filename, payload: 1_700_000_000_000, show: { id: 7 } });
    assert.deepEqual(
      notes(flow).map(({ part }) => part),
      ["bass", "drums", "other"],
    );
    const { payload, timing, show } = notes(flow)[0];
    assert.deepEqual(
      { payload, timing, show },
      {
        payload: on(40, 2),
        timing: { origin: flow.startMs + 150, due: flow.startMs + 150, latency: 0 },
        show: { id: 7 },
      },
    );
    assert.deepEqual(progress(flow), {
      state: "playing",
      song: "tune.mid",
      positionMs: 0,
      durationMs: 4000,
      tempoPercent: 100,
      loop: false,
      bassChannel: 2,
      drumChannel: 10,
    });
    assert.equal(flow.statuses.player, "0:00 / 0:04");
  });

  it("takes its parts from the settings, or from the message", async () => {
    const flow = await player({ bassChannel: "1" });
    await flow.send("player", { payload: SONG, drumChannel: 2 });
    assert.deepEqual(
      notes(flow).map(({ part }) => part),
      ["drums", "other", "bass"],
    );
  });

  describe("starts a song clean", () => {
    const range = [cc(3, 101, 0), cc(3, 100, 0), cc(3, 6, 12)];
    const first = fileOf([cc(3, 0, 8), program(3, 19), ...range, cc(3, 7, 20), cc(3, 74, 5), ...line(3, [72])]);
    /** What the synth gets on channel 3, ahead of the song's first note. */
    const opening = async (flow, payload) => {
      const before = flow.received("midi").length;
      await flow.send("player", { payload });
      const sent = flow.received("midi").slice(before);
      return sent
        .slice(
          0,
          sent.findIndex((msg) => msg.payload.type === "noteon"),
        )
        .filter((msg) => msg.part === "other" && msg.payload.channel === 3)
        .map(({ payload: { controller = "program", value, program } }) => `${controller}=${value ?? program}`)
        .join(" ");
    };

    it("by undoing the last one on the synth, though its channel is now the bass's", async () => {
      const flow = await player({ resetSynth: false });
      assert.equal(await opening(flow, first), "0=8 program=19 101=0 100=0 6=12 7=20 74=5");
      await flow.advance(1000);
      const second = fileOf([program(3, 33), ...line(3, [40])]);
      assert.equal(await opening(flow, second), "0=0 program=0 101=0 100=0 6=2 101=127 100=127 7=100 74=64");
    });

    it("whatever the synth was left with", async () => {
      assert.equal(
        await opening(await player(), fileOf(line(3, [72]))),
        "121=0 0=0 32=0 program=0 101=0 100=0 6=2 101=0 100=1 6=64 101=0 100=2 6=64 101=127 100=127 7=100 10=64",
      );
    });

    it("by making a GS drum channel pitched again", async () => {
      const flow = await player();
      const rhythm = [0x41, 0x10, 0x42, 0x12, 0x40, 0x1a, 0x15];
      await flow.send("player", { payload: fileOf([sysex(...rhythm, 2, 0x0f), ...line(11, [36])]) });
      await flow.advance(1000);
      await flow.send("player", { payload: fileOf(line(11, [72])) });
      assert.deepEqual(flow.received("midi").findLast(({ payload }) => payload.data).payload.data, [
        ...rhythm,
        0,
        0x11,
      ]);
    });
  });

  it("plays the demo on a bare inject", async () => {
    const flow = await player();
    await flow.send("player", { payload: 1_700_000_000_000, topic: "" });
    assert.equal(progress(flow).song, "Carriage Return");
  });

  it("restarts from one key press that is turned into stop and play", async () => {
    const flow = await player();
    const press = { timing: { origin: flow.startMs }, tutti: { take: flow.services.take } };
    for (const payload of ["stop", "play"]) await flow.send("player", { ...press, payload });
    assert.equal(progress(flow).state, "playing");
  });

  it("says on deploy that its song is missing", async () => {
    const flow = await player({ file: "absent.mid" });
    assert.match(caught(flow)[0], /absent.mid": there is no such file/);
    assert.equal(flow.statuses.player, "cannot play");
  });

  it("obeys each command", async () => {
    const flow = await player();
    await flow.send("player", { payload: SONG });
    for (const [msg, expected] of [
      [{ payload: "Pause" }, { state: "paused" }],
      [
        { topic: "seek", payload: "1500" },
        { state: "paused", positionMs: 1500 },
      ],
      [{ topic: "tempo", payload: 200 }, { tempoPercent: 200 }],
      [{ topic: "loop", payload: true }, { loop: true }],
      [{ topic: "play" }, { state: "playing", positionMs: 1500 }],
    ]) {
      await flow.send("player", msg);
      assert.deepEqual(progress(flow), { ...progress(flow), ...expected });
    }
    await flow.advance(251);
    await flow.send("player", { payload: "stop" });
    assert.deepEqual(
      flow
        .received("midi")
        .slice(-2)
        .map(({ payload }) => payload),
      [on(45, 2), off(45, 2)],
    );
    assert.deepEqual([progress(flow).state, flow.queued], ["stopped", 0]);
  });

  describe("with a song that takes many turns of the event loop to open", () => {
    const LONG = longSong(2 ** 20);
    /** Sends them in one turn, and then waits for the song. */
    async function burst(flow, ...messages) {
      for (const msg of messages) flow.node("player").receive(msg);
      await flow.finishWork();
    }

    it("plays the last song meanwhile, and then obeys the commands that came behind it, in order", async () => {
      const flow = await player();
      await flow.send("player", { payload: SONG });
      await flow.send("player", { payload: LONG, filename: "long.mid", transpose: 2 });
      flow.clock.advance(2000);
      await burst(flow, { payload: "pause" }, { topic: "seek", payload: 7 }, { topic: "tempo", payload: 50 });
      const played = notes(flow).map(({ payload }) => payload.note);
      assert.deepEqual(played, [40, 36, 72, 45, 62]);
      const expected = { song: "long.mid", state: "paused", positionMs: 7, tempoPercent: 50 };
      assert.deepEqual([progress(flow), caught(flow)], [{ ...progress(flow), ...expected }, []]);
    });

    it("ends on the song that was asked for last", async () => {
      const flow = await player();
      await burst(flow, { payload: LONG }, { payload: SONG, filename: "short.mid" });
      assert.deepEqual([progress(flow).song, progress(flow).state], ["short.mid", "playing"]);
    });

    for (const word of ["stop", "panic"]) {
      it(`never begins it after a ${word}`, async () => {
        const flow = await player();
        await burst(flow, { payload: LONG }, { payload: "play" }, { payload: word });
        assert.deepEqual([notes(flow), caught(flow), flow.queued], [[], [], 0]);
        await flow.send("player", { payload: SONG });
        assert.equal(notes(flow).length, 3);
      });
    }

    it("never begins it after a deploy", async () => {
      const flow = await player();
      await flow.send("player", { payload: longSong(2 ** 22) });
      await flow.deploy(nodesWith(), "full");
      await flow.finishWork();
      assert.deepEqual([notes(flow), flow.errors, flow.queued], [[], [], 0]);
    });

    it("tells Catch nodes of damage at its end, and obeys the next command", async () => {
      const flow = await player();
      await burst(flow, { payload: LONG.subarray(0, -5) }, { payload: SONG });
      assert.match(caught(flow).join(), /^Cannot play "msg.payload": track 1 is cut short[^,]*$/);
      assert.equal(notes(flow).length, 3);
    });
  });

  it("plays on through a bad file or command, each of which reaches Catch nodes", async () => {
    const flow = await player();
    await flow.send("player", { payload: SONG });
    for (const msg of [
      { filename: "absent.mid" },
      { payload: Buffer.from("text") },
      { payload: "dance" },
      { topic: "tempo", payload: 1.5 },
    ])
      await flow.send("player", msg);
    assert.match(
      caught(flow).join("\n"),
      /absent.mid": there is no such file.*\n.*not a MIDI file.*\n.*command "dance".*\n.*percent.* 10 to 400/,
    );
    await flow.advance(5000);
    assert.deepEqual([notes(flow).length, progress(flow).state], [4, "ended"]);
  });
});
