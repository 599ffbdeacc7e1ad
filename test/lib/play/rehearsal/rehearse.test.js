const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { readArguments } = require("../../../../dist/lib/app/command/arguments");
const { runRehearse } = require("../../../../dist/lib/app/command/rehearse");
const { near, panMs, songFile } = require("../../../support/midi");
const { scratchFolder } = require("../../../support/scratch");

const bass = (...notes) => [
  [0, 0xc1, 33],
  ...notes.flatMap(([note, atMs, lengthMs = 80]) => [
    [atMs, 0x91, note, 100],
    [atMs + lengthMs, 0x81, note, 0],
  ]),
];
const drums = (...hits) => hits.map(([note, atMs]) => [atMs, 0x99, note, 100]);

function run(rows, ...args) {
  const path = join(scratchFolder(), "song.mid");
  writeFileSync(path, songFile(rows));
  return runRehearse(readArguments(["rehearse", path, ...args]));
}
const json = async (rows, ...args) => JSON.parse(await run(rows, "--json", ...args));

describe("tutti rehearse", () => {
  // At the default tempo a bar lasts 2000 ms. The leap in bar 3 needs 267 ms.
  const LEAP = bass([28, 0], [28, 4000], [32, 4150], [28, 7000]);

  it("lists every bass note with its string, in song ms at any tempo", async () => {
    const { verdict, bass: notes } = await json(bass([43, 100, 200], [16, 1000]), "--tempo", "50");
    assert.deepEqual(
      notes.map(({ on, off, written, note, channel }) => ({ on, off, written, note, channel })),
      [
        { on: 100, off: 300, written: 43, note: 43, channel: 1 },
        { on: 1000, off: 1080, written: 16, note: 28, channel: 4 },
      ],
    );
    assert.equal(verdict, "altered");
  });

  it("says what becomes of a leap under each way of planning", async () => {
    near((await json(LEAP)).bass[2].lateMs, 30 + panMs(0, 4) - 150);
    assert.match(await run(LEAP, "--lookahead", "1500"), /1 bar will suffer.*1 left out: bar 3\n/s);
    const rescued = await json(LEAP, "--lookahead=1500", "--rescue");
    assert.deepEqual([rescued.verdict, rescued.bass[2].note, rescued.bars[0].bar], ["altered", 44, 3]);
  });

  it("offers the smallest cures, and each one works", async () => {
    const { cures } = await json(LEAP, "--lookahead", "1500");
    assert.deepEqual(
      cures.map(({ change }) => change),
      [{ lookaheadMs: 1500, rescue: true }, { transpose: 1 }, { tempoPercent: 55 }],
    );
    const verdict = async (...args) => (await json(LEAP, "--lookahead", "1500", ...args)).verdict;
    assert.equal(await verdict("--transpose", "1"), "good");
    assert.deepEqual([await verdict("--tempo", "55"), await verdict("--tempo", "60")], ["altered", "suffers"]);
  });

  it("says how much of a note is cut", async () => {
    const { bass: notes, counts } = await json(bass([28, 0, 1000], [30, 1000]));
    near(notes[0].cutMs, panMs(0, 2));
    assert.equal(counts.cutShort, 1);
  });

  it("counts bars through changes of time signature and tempo", async () => {
    const changes = [
      [0, 0xff, 0x58, 4, 6, 3, 24, 8],
      [3000, 0xff, 0x58, 4, 2, 2, 24, 8],
      [3500, 0xff, 0x51, 3, 0x03, 0xd0, 0x90],
    ];
    const { bars } = await json([...changes, ...drums([56, 1499], [56, 1500], [56, 3999], [56, 6000])]);
    assert.deepEqual(
      bars.map(({ bar, atMs }) => [bar, atMs]),
      [
        [1, 1499],
        [2, 1500],
        [3, 3749.5],
        [6, 4750],
      ],
    );
  });

  it("finds drums that no arm has, and hits too close for an arm", async () => {
    const song = drums([42, 0], [42, 20], [50, 100], [36, 100], [56, 2000], [51, 3000]);
    const { counts, absentDrums, cures, text } = await json(song);
    assert.deepEqual([counts.tooClose, counts.missing, counts.related], [1, 1, 1]);
    assert.deepEqual(absentDrums[0], { note: 56, name: "Cowbell", hits: 1, related: false });
    assert.deepEqual(
      cures.map(({ part, change }) => [part, change]),
      [["drums", { tempoPercent: 80 }]],
    );
    assert.match(text, /1 too close for an arm that needs 100 ms: bar 1\n.*\(Cowbell\): bar 2/);
    assert.equal((await json(song, "--arm-travel", "80")).counts.tooClose, 0);
  });

  it("takes another robot and a lower key, and says that the robot is uncalibrated", async () => {
    const { bass: notes, text } = await json(bass([65, 0]), "--profile", "talos", "--transpose", "-2");
    assert.deepEqual([notes[0].written, notes[0].note], [65, 63]);
    assert.match(text, /Azure Talos \(uncalibrated\)/);
  });

  it("ends a note when the pedal lifts", async () => {
    const { bass: notes } = await json([
      [0, 0xb1, 64, 127],
      ...bass([45, 0, 104]),
      [1000, 0xb1, 64, 0],
      [2000, 0xff, 1, 0],
    ]);
    assert.deepEqual(
      notes.map(({ on, off }) => [on, off]),
      [[0, 1000]],
    );
  });

  it("plays a note at the pitch that it is bent to, and reports one that bends as it rings", async () => {
    const [up, centre] = [
      [0xe1, 127, 127],
      [0xe1, 0, 64],
    ];
    const first = [[0, ...up], ...bass([45, 10, 400]), [500, ...centre]];
    const whole = await json(first);
    assert.deepEqual([whole.verdict, whole.bass[0].note, whole.bass[0].bentBy], ["good", 47, 2]);
    const { verdict, missedBends, text } = await json([...first, ...bass([45, 2500, 400]), [2800, ...up]]);
    assert.deepEqual([verdict, missedBends], ["altered", [{ bar: 2, atMs: 2500, written: 45, bendsTo: 47 }]]);
    assert.match(text, /1 with a bend to another pitch, which is not played: bar 2/);
  });

  it("says so when there is nothing to play", async () => {
    assert.equal((await json([[0, 0x90, 80, 100]])).verdict, "empty");
  });

  it("refuses what it cannot use", async () => {
    assert.throws(() => readArguments(["rehearse"]), /Name one song/);
    assert.throws(() => readArguments(["rehearse", "demo", "--lookahead", "-5"]), /Look-ahead must be a number from 0/);
    await assert.rejects(runRehearse(readArguments(["rehearse", "absent.mid"])), /no such file/);
    await assert.rejects(run(drums(...Array(20_001).fill([42, 0]))), /over 20000 notes/);
  });
});
