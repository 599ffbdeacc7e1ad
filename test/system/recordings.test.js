/** Recordings whose timing is known, through the real nodes. */
const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { assertTimes } = require("../support/detect");
const { DRUM_TRACKS, drumTrack, fMeasure } = require("../support/drum-tracks");
const { labRows } = require("../support/lab-rows");
const { REFERENCE } = require("./reference");

const pathOf = (...parts) => join(REFERENCE, "recordings", ...parts);
const truthOf = (name) => JSON.parse(readFileSync(pathOf("truth.json"), "utf8"))[name];
const EDGES = { sendOn: "onsets", sendOff: "offsets", readOn: "onsets", readOff: "offsets" };

describe("the reference recordings", () => {
  const row = labRows();
  const lab = (methods, ...rest) => {
    const tracks = Object.entries(methods).map(([name, method], i) => ({ name, channel: i + 1, method }));
    return row({ type: "audio-capture" }, { type: "onset-extract", tracks }, ...rest);
  };
  function assertEdges(payload, truth, count, ...bounds) {
    for (const [key, edge] of Object.entries(EDGES))
      assertTimes(payload[key.slice(0, 4)][edge], truth[key].slice(0, count), ...bounds);
  }

  for (const name of ["triggers.wav", "triggers-inverted-quiet.wav"]) {
    it(`times every edge of ${name} within 0.008 ms`, async () => {
      const flow = await lab({ send: "edge", read: "edge" });
      assertEdges((await flow.resultOf({ filename: pathOf(name) })).payload, truthOf(name), 200, 0.008);
    });

    it(`finds the foot of exactly 200 triggers a channel in ${name}`, async () => {
      const flow = await lab({ send: "trigger", read: "trigger" });
      assertEdges((await flow.resultOf({ filename: pathOf(name) })).payload, truthOf(name), 200, 0, -0.07);
    });

    it(`gives Schultz's durations for ${name}, with no warning`, async () => {
      const flow = await lab({ send: "edge", read: "edge" }, { type: "onset-pair", preset: "schultz" });
      const { measures } = (await flow.resultOf({ filename: pathOf(name) })).payload;
      const { sendOn, sendOff, readOn, readOff } = truthOf(name);
      const spans = { send: [sendOn, sendOff], transit: [sendOff, readOn], read: [readOn, readOff] };
      for (const [measure, [from, to]] of Object.entries({ ...spans, total: [sendOn, readOff] })) {
        const truth = to.map((atMs, i) => atMs - from[i]);
        assertTimes(measures[measure], truth, 0.016);
      }
      assert.deepEqual(flow.warnings, []);
    });
  }

  for (const [name, samples] of Object.entries({
    "blit-100.wav": 0.03,
    "blit-6000.wav": 0.01,
    "blit-22050.wav": 0.01,
  })) {
    it(`times each impulse of ${name} within ${samples} samples`, async () => {
      const flow = await lab({ in: "impulse", out: "impulse" }, { type: "onset-pair", bufferSamples: 64 });
      const { measures } = (await flow.resultOf({ filename: pathOf(name) })).payload;
      const { impulses, delaySamples } = truthOf(name);
      assertTimes(measures["extra (samples)"], Array(impulses).fill(delaySamples - 128), samples);
      assert.doesNotMatch(flow.warnings.join(), /soft event/);
    });
  }

  it("gives 15 pairs and one miss for pad.wav", async () => {
    const flow = await lab({ tap: "fsr", audio: "audio", midi: "edge" }, { type: "onset-pair", preset: "pad" });
    const { timeMs, measures, counts } = (await flow.resultOf({ filename: pathOf("pad.wav") })).payload;
    const count = { paired: 15, missed: 1, doubled: 0, stray: 0 };
    assert.deepEqual(counts, { audio: count, midi: count });
    const answersIn = (measure) => measures[measure].flatMap((ms, i) => (ms === null ? [] : timeMs[i] + ms));
    const { taps, audio, midi } = truthOf("pad.wav");
    assertTimes(timeMs, taps, 0.5, 0);
    assertTimes(answersIn("sensor to audio"), audio, 0.2, 0);
    assertTimes(answersIn("sensor to MIDI"), midi, 0.008);
    assert.doesNotMatch(flow.warnings.join(), /soft event/);
  });

  for (const name of DRUM_TRACKS) {
    it(`finds the hits of the drum track ${name} with note, and warns of the soft ones that peak misses`, async () => {
      const { path, onsetsMs } = drumTrack(name);
      const flow = await lab({ drums: "note" });
      const score = fMeasure((await flow.resultOf({ filename: path })).payload.drums.onsets, onsetsMs);
      assert.ok(score >= 0.97, `F is ${score}`);
      assert.doesNotMatch(flow.warnings.join(), /On the track/);
      await flow.resultOf({ filename: path, tracks: [{ name: "drums", channel: 1, method: "peak", threshold: 0.3 }] });
      assert.match(flow.warnings.join(), /no onset was found for \d+ soft event/);
    });
  }

  for (const [way, messageFor] of Object.entries({
    files: (paths) => ({ filename: paths.length > 1 ? paths : paths[0] }),
    buffers: (paths) => ({
      payload: paths.length > 1 ? paths.map((path) => readFileSync(path)) : readFileSync(paths[0]),
    }),
  })) {
    it(`finds the same events in all 13 forms, as ${way}`, async () => {
      const names = readdirSync(pathOf("forms"));
      const isTrack = (name) => name.startsWith("track-");
      const takes = [...names.filter((name) => !isTrack(name)).map((name) => [name]), names.filter(isTrack)];
      assert.equal(takes.length, 13);
      const flow = await lab({ send: "edge", read: "edge" });
      for (const take of takes) {
        const { payload } = await flow.resultOf(messageFor(take.map((name) => pathOf("forms", name))));
        assert.doesNotThrow(() => assertEdges(payload, truthOf("triggers.wav"), 20, 0.008), take.join());
      }
      assert.deepEqual(flow.warnings, []);
    });
  }
});
