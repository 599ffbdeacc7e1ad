const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { songFile } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");

describe("rehearse", () => {
  const load = virtualFlows();
  const nodes = (settings, ...others) => [
    { id: "rehearse", type: "rehearse", ...settings, wires: [["got"]] },
    { id: "got", type: "helper" },
    ...others,
    ...CATCH,
  ];
  async function ask(flow, msg = {}) {
    await flow.send("rehearse", msg);
    await flow.finishWork();
    return flow.received("got").at(-1);
  }

  it("rehearses the demo by itself, in words and as data", async () => {
    const flow = await load(nodes());
    const { payload, rehearsal, topic } = await ask(flow, { topic: "kept" });
    assert.match(payload, /The robots can play it as written/);
    assert.deepEqual([rehearsal.verdict, topic, flow.statuses.rehearse], ["good", "kept", "plays as written"]);
  });

  it("follows the flow's player and robots, the named one among several, and then the message", async () => {
    const file = join(scratchFolder(), "mine.mid");
    writeFileSync(
      file,
      songFile([
        [0, 0x92, 60, 100],
        [0, 0x99, 42, 100],
      ]),
    );
    const flow = await load(
      nodes(
        { strings: "Guitar" },
        { id: "song", type: "midi-player", file, bassChannel: 3, transpose: 2, tempoPercent: 80 },
        { id: "bass", type: "mechbass-dispatch", name: "Bass" },
        {
          id: "guitar",
          type: "mechbass-dispatch",
          name: "Guitar",
          profile: "talos",
          lookaheadMs: 700,
          stringsOff: "2",
        },
        { id: "drums", type: "drumbot-map", arms: [] },
      ),
    );
    const { song, settings, bass, counts } = (await ask(flow)).rehearsal;
    assert.deepEqual([song, settings.lookaheadMs, settings.tempoPercent, counts.missing], ["mine.mid", 700, 80, 1]);
    assert.deepEqual([bass[0].note, bass[0].channel], [50, 4]);
    const other = (await ask(flow, { filename: "demo", bassChannel: "auto", transpose: 0, rescue: true })).rehearsal;
    assert.deepEqual([other.song, other.bassChannel, other.settings.rescue], ["Carriage Return", 2, true]);
  });

  it("gives its errors to Catch nodes, and carries on", async () => {
    const flow = await load(nodes());
    for (const msg of [{ filename: "absent.mid" }, { payload: Buffer.from("text") }, { transpose: 99 }])
      await ask(flow, msg);
    assert.match(caught(flow).join(), /no such file.*not a MIDI file.*transposition, in semitones, must be/);
    assert.equal((await ask(flow)).rehearsal.verdict, "good");
    const lost = await load(nodes({ drums: "Gone" }));
    await ask(lost);
    assert.match(caught(lost)[0], /No running node is called "Gone"/);
  });

  it("has a player that can take its advice, moving all but the drums", async () => {
    const flow = await load(nodes({}, { id: "song", type: "midi-player", transpose: -3, wires: [["got"], []] }));
    await flow.send("song", {
      payload: songFile([
        [0, 0x90, 40, 100],
        [0, 0x91, 1, 100],
        [0, 0x99, 42, 100],
      ]),
    });
    await flow.advance(1000);
    assert.deepEqual(
      flow.received("got").flatMap(({ payload }) => payload.note ?? []),
      [37, 10, 42, 37, 10, 42],
    );
  });
});
