const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { readSong } = require("../../dist/lib/midi/file/read");
const { near } = require("../support/midi");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");
const { REFERENCE, SONGS } = require("./reference");

const FOLDER = join(REFERENCE, "smf");

function assertSameNotes(actual, expected) {
  const order = (notes) => notes.toSorted((a, b) => a[1] - b[1] || a[2] - b[2] || a[0] - b[0] || a[3] - b[3]);
  const [ours, theirs] = [order(actual), order(expected)];
  assert.deepEqual(
    ours.map((note) => note.slice(1)),
    theirs.map((note) => note.slice(1)),
  );
  ours.forEach(([ms], index) => near(ms, theirs[index][0], 0.002));
}

describe("the reference MIDI files, through midi-player", () => {
  const load = virtualFlows();
  const nodes = [
    { id: "player", type: "midi-player", leadMs: 0, wires: [["got"]] },
    { id: "got", type: "helper" },
    ...CATCH,
  ];

  for (const file of readdirSync(FOLDER).filter((name) => name.endsWith(".mid"))) {
    it(file, async () => {
      const flow = await load(nodes);
      await flow.send("player", { filename: join(FOLDER, file) });
      await flow.advance(60_000);
      if (file === "not-a-midi-file.mid") return assert.match(caught(flow)[0], /is not a MIDI file/);
      const notes = flow.received("got").filter(({ payload }) => payload.type === "noteon");
      assert.deepEqual(caught(flow), []);
      assertSameNotes(
        notes.map(({ timing, payload }) => [
          timing.origin - flow.startMs,
          payload.channel,
          payload.note,
          payload.velocity,
        ]),
        JSON.parse(readFileSync(join(FOLDER, file.replace(".mid", ".json")))),
      );
    });
  }
});

describe("real songs", () => {
  it("have the notes and times that midicsv finds in them", () => {
    const files = readdirSync(SONGS).filter((name) => name.endsWith(".mid"));
    assert.equal(files.length, 31);
    for (const file of files) {
      const rows = execFileSync("midicsv", [join(SONGS, file)], { encoding: "latin1" })
        .split("\n")
        .map((line) => line.split(", "));
      const ticksPerBeat = Number(rows[0][5]);
      const expected = [];
      let [lastTick, ms, microsPerBeat] = [0, 0, 500_000];
      for (const [, tick, type, ...values] of rows.filter((row) => row.length > 2).sort((a, b) => a[1] - b[1])) {
        ms += ((tick - lastTick) * microsPerBeat) / 1000 / ticksPerBeat;
        lastTick = tick;
        const [first, note, velocity] = values.map(Number);
        if (type === "Tempo") microsPerBeat = first;
        if (type === "Note_on_c" && velocity > 0) expected.push([ms, first + 1, note, velocity]);
      }
      const notes = readSong(file, readFileSync(join(SONGS, file))).events.filter(
        ({ message }) => message.type === "noteon",
      );
      assertSameNotes(
        notes.map(({ atMs, message }) => [atMs, message.channel, message.note, message.velocity]),
        expected,
      );
    }
  });
});
