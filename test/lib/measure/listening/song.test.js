const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { readArguments } = require("../../../../dist/lib/app/command/arguments");
const { runListen } = require("../../../../dist/lib/app/command/listen");
const { REASONS } = require("../../../../dist/lib/measure/listening/notes");
const { part, perform, SAMPLE_RATE, uneven } = require("../../../support/listening");
const { near, songFile } = require("../../../support/midi");
const { scratchFolder } = require("../../../support/scratch");
const { clipped, saved, scaled, times, wav } = require("../../../support/signals");

const songOf = (notes) =>
  saved(
    songFile(
      notes.flatMap(({ channel, note, atMs }) => [
        [atMs, 0x8f + channel, note, 100],
        [atMs + 100, 0x7f + channel, note, 0],
      ]),
    ),
    "<b>song.mid",
  );

describe("tutti listen", () => {
  const bass = part(1, uneven(30), [43, 45, 43, 50, 47], { lateMs: 20 });
  const drums = part(10, uneven(30), [42, 38]);
  bass[11].isSilent = true;
  let sound;
  before(() => (sound = perform([bass, drums], { ppm: 300 })));

  const run = (inputs, notes, ...args) =>
    runListen(readArguments(["listen", saved(wav(inputs, { rate: SAMPLE_RATE })), songOf(notes), ...args]));
  const json = async (inputs, ...args) => JSON.parse(await run(inputs, [...bass, ...drums], "--json", ...args));

  it("gives each note, and each instrument's lateness after the earliest or after a given start", async () => {
    const heard = await json(sound, "--mic", "10=2", "--mic", "4=1");
    assert.deepEqual(heard.warnings, ["The song has no notes on channel 4, for which an input was given."]);
    assert.deepEqual([heard.trusted, heard.version, heard.notes.length], [true, 1, 60]);
    const silent = heard.notes.find(({ channel, atMs }) => channel === 1 && atMs === bass[11].atMs);
    assert.deepEqual([silent.heardMs, silent.reason], [null, REASONS.silent]);
    near(heard.notes.findLast(({ channel }) => channel === 10).heardMs, drums[29].trueMs, 1);
    near(heard.clockPpm, 300, 120);
    const [string, drum] = heard.instruments;
    assert.deepEqual([string.heard, string.missed, drum.heard, drum.lateMs], [29, 1, 30, 0]);
    near(string.lateMs, 20, 2.5);
    near((await json(sound, "--mic", "10=2", "--start", "650")).instruments[1].lateMs, 50, 1.5);
  });

  it("says it in words, and writes a report with sound, markers and labels", async () => {
    const out = scratchFolder();
    const text = await run(sound, [...bass, ...drums], "--mic", "10=2", "--out", out);
    assert.match(text, /heard 29 of 30, missed 1\n {2}[12]\d\.\d ms late.*\n {2}without a time: A2 \(1 of 6\)/);
    const read = (file) => readFileSync(join(out, file), "latin1");
    assert.match(read("report.html"), /<h1>&lt;b&gt;song\.mid.*A2 at 0:0\d of the song: no sound.*<audio controls/s);
    assert.equal(read("labels.txt").trim().split("\n").length, 59);
    assert.equal(read("notes.csv").trim().split("\n").length, 61);
    assert.match(read("take-with-markers.wav"), /cue .*ch10 Snare/s);
  });

  it("says why a take cannot be trusted", async () => {
    const reasonsOf = async (inputs, ...args) => {
      const { trusted, distrust } = await json(inputs, ...args);
      assert.equal(trusted, false);
      return distrust.join(" ");
    };
    const [string, drum] = sound;
    assert.match(await reasonsOf([clipped(scaled(string, 12)), drum], "--mic", "10=2"), /^Clipped: input 1[^:]*$/);
    assert.match(await reasonsOf([string, scaled(drum, 0.001)], "--mic", "10=2"), /^Too quiet: channel 10/);
    assert.match(await reasonsOf([drum, string], "--mic", "10=2"), /Wrong input: channel 1 is on input 2, not 1/);
    assert.match(await reasonsOf([string, scaled(drum, 0)], "--mic", "10=2"), /input 2 is silent|is on input 1/);
    const stopped = perform([bass.map((note, i) => ({ ...note, isSilent: i % 7 > 2 })), drums]);
    assert.match(await reasonsOf(stopped, "--mic", "10=2"), /^Too few notes: 14 of 30 were heard of channel 1/);
  });

  it("gives no times for a metronome whose first beat is missing, since any beat could be the first", async () => {
    const beats = part(
      10,
      times(12, (i) => 500 * (i + 1)),
      [37],
    );
    const timesOf = async () => JSON.parse(await run(perform([beats]), beats, "--json")).notes;
    near((await timesOf())[0].heardMs, beats[0].trueMs, 1);
    beats[0].isSilent = true;
    assert.deepEqual([...new Set((await timesOf()).map(({ reason }) => reason))], [REASONS.uncounted]);
  });

  it("refuses what it cannot use", async () => {
    for (const mic of ["10", "17=1", "1=0", "1=2=3", "a=b"])
      assert.throws(() => readArguments(["listen", "a.wav", "a.mid", "--mic", mic]), /as in --mic 10=2/);
    assert.throws(() => readArguments(["listen", "a.wav"]), /Name a recording, and then the MIDI file/);
    await assert.rejects(json(sound, "--mic", "10=3"), /no input 3 for channel 10: "take.wav" has 2 channels/);
    await assert.rejects(run(sound, []), /no notes/);
  });
});
