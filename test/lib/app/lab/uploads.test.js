const assert = require("node:assert/strict");
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { Readable } = require("node:stream");
const { openRecording } = require("../../../../dist/lib/audio/recordings/survey");
const { Uploads } = require("../../../../dist/lib/app/lab/uploads");
const { FACTORS } = require("../../../../dist/lib/measure/experiments/plan");
const { trialsOfTakes } = require("../../../../dist/lib/measure/experiments/stated-takes");
const { parse } = require("../../../../dist/lib/base/schema");
const { scratchFolder } = require("../../../support/scratch");

const factors = parse(FACTORS, [{ name: "gear", quick: "slow=30, fast=2", sets: "file" }]);
const tracks = ["tap", "sound"].map((name, index) => ({ name, channel: index + 1, isFixed: false }));
const experiment = { view: { id: "sweep", tracks, factors }, factors };

function silence(channels, sampleRate = 44_100) {
  const bytes = Buffer.alloc(44 + 2000 * channels);
  bytes.write("RIFF....WAVEfmt ");
  bytes.write("data", 36);
  const words = {
    4: bytes.length - 8,
    16: 16,
    20: 1 + (channels << 16),
    24: sampleRate,
    28: 2 * channels * sampleRate,
  };
  for (const [at, word] of Object.entries({ ...words, 32: 2 * channels + (16 << 16), 40: bytes.length - 44 }))
    bytes.writeUInt32LE(word, Number(at));
  return bytes;
}

describe("the lab's uploads", () => {
  let data, uploads;
  beforeEach(() => {
    data = scratchFolder();
    uploads = new Uploads(join(data, "uploads"), async (opening) => openRecording(opening, () => undefined));
  });
  const kept = () => readdirSync(join(data, "uploads"));

  async function add(files) {
    const ids = [];
    for (const [name, bytes] of Object.entries(files)) ids.push(await uploads.receive(name, Readable.from([bytes])));
    await uploads.add(experiment, ids);
    return uploads.views.at(-1).id;
  }

  it("stay in their folder whatever they are called, and never replace each other", async () => {
    const names = ["../up.wav", "..\\..\\up.wav", join(data, "up.wav"), "..", "", "a\0b", "x".repeat(999)];
    await add(Object.fromEntries(names.map((name) => [name, silence(2)])));
    assert.deepEqual([readdirSync(data), kept().length, uploads.views.length], [["uploads"], 7, 7]);
  });

  it("are one take if they are mono, in the order of their names, with the condition that the name gives", async () => {
    await add({ "fast 10.wav": silence(1), "fast 9.wav": silence(1) });
    const [{ channels, condition }] = uploads.views;
    assert.deepEqual(
      channels.map(({ label, state }) => `${label} ${state}`),
      ["fast 9.wav silent", "fast 10.wav silent"],
    );
    assert.deepEqual(condition, { gear: "fast" });
  });

  it("are not kept if they make no take, or are removed", async () => {
    await assert.rejects(add({ "a.wav": silence(1), "b.wav": silence(1, 48_000) }), /48000/);
    uploads.remove(await add({ "c.wav": silence(2) }));
    assert.deepEqual([kept(), uploads.views], [[], []]);
    await assert.rejects(uploads.add(experiment, [join(data, "a.wav")]), /no longer here/);
  });

  it("take only the experiment's own tracks and factors, on channels that are there", async () => {
    const take = await add({ "a.wav": silence(3) });
    uploads.get(take).assign({ channels: { tap: 4 } });
    assert.throws(() => uploads.get(take).stated(), /on channel 4, but "a.wav" has 3 channels/);
    uploads.get(take).assign({ channels: { tap: 2 } });
    assert.throws(() => uploads.get(take).stated(), /both on channel 2/);
    uploads.get(take).assign({ channels: { sound: 3, other: 1 }, condition: { gear: "slow", folder: "/" } });
    const stated = uploads.get(take).stated();
    assert.deepEqual([stated.channels, stated.factors], [{ tap: 2, sound: 3 }, { gear: "slow" }]);
  });

  it("put a typed level in a message only if the flow names it or it is a number", () => {
    const takes = ["SLOW", "12", "../flows.json", "", "slow"].map((gear) => ({ files: ["a"], factors: { gear } }));
    assert.deepEqual(
      trialsOfTakes(takes, factors).map(({ factors: { gear, trial }, sets }) => [gear, trial, sets.flat()]),
      [
        ["slow", "1", ["file", 30]],
        ["12", "1", ["file", 12]],
        ["../flows.json", "1", []],
        ["unknown", "1", []],
        ["slow", "2", ["file", 30]],
      ],
    );
  });
});
