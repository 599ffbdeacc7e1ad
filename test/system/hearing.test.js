/** The listener on sampled instruments and recorded plucks. The whole set is in `npm run bench -- hearing`. */
const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { RecordingReader } = require("../../dist/lib/audio/recordings/reader");
const { calibrate } = require("../../dist/lib/measure/calibration/calibrate");
const { sampleAt } = require("../../dist/lib/measure/listening/filters");
const { curveMs, MECHBASS, panMs } = require("../../dist/lib/profiles/string-profile");
const { score } = require("../support/calibration");
const { runFlow } = require("../support/command");
const { makeTakes, PLUCKS, scoreTakes } = require("../support/hearing");
const { near } = require("../support/midi");
const { scratchFolder } = require("../support/scratch");
const { humming, noisy, RATE, silence, wav } = require("../support/signals");

const RECORDED = { 42: "gb3", 45: "a3", 48: "c4", 51: "eb4", 54: "gb4", 57: "a4" };

/** Adds the nearest recorded pluck, at the note's speed, ringing until `untilMs`. */
function addPluck(take, note, index, atMs, untilMs) {
  const key = 42 + 3 * Math.round((note - 42) / 3);
  const path = join(PLUCKS, `${RECORDED[key]}_${index % 3 ? "ff" : "f"}_rr${1 + (index % 4)}.wav`);
  RecordingReader.play([path], (reader) => {
    const x = reader.read(0, 0, new Float32Array(reader.frames));
    const peak = x.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
    const onset = x.findIndex((sample) => Math.abs(sample) >= 0.1 * peak);
    const step = (2 ** ((note - key) / 12) * reader.sampleRate) / RATE;
    const [first, last] = [atMs, untilMs].map((ms) => Math.round((ms * RATE) / 1000));
    for (let i = first - 400; i < last + 800; i++)
      take[i] += (0.4 / peak) * sampleAt(x, onset + (i - first) * step) * Math.exp(-Math.max(0, i - last) / 130);
  });
}

describe("hearing real instruments", () => {
  it("times a string robot and a drum on recorded plucks, with motors, bleed and a room", () => {
    const takes = makeTakes(1, {
      sets: "robot",
      basses: PLUCKS,
      rooms: "ringing,typical,onemic",
      plans: "moves,late20,snare",
    });
    const { robot } = scoreTakes(takes);
    assert.deepEqual([robot.takes, robot.right, robot.wrong], [8, 8, 0]);
  });

  it("times a sweep and a band of sampled instruments, and knows the silent notes", () => {
    const { sweep, band } = scoreTakes(makeTakes(1, { sets: "sweep,band", basses: "upright", keys: "piano,marimba" }));
    assert.ok(sweep.within2 >= 0.93 && sweep.silentKnown >= 0.95, JSON.stringify(sweep));
    assert.deepEqual(band, { takes: 2, within3: 2, wrong: 0 });
  });

  it("fits the right curve in the Calibrate flow, from a recording of ringing plucks", async () => {
    const slowness = 1.12;
    const { notes } = score();
    const plucksMs = notes.map(
      ({ atMs, to, from = to }) => (1300 + atMs + slowness * panMs(MECHBASS, from, to)) * (1 + 80e-6),
    );
    const take = silence(plucksMs.at(-1) + 1500);
    notes.forEach(({ to }, i) => addPluck(take, 43 + to, i, plucksMs[i], (plucksMs[i + 1] ?? plucksMs[i] + 600) - 3));
    const recordings = scratchFolder();
    writeFileSync(join(recordings, "part=1.wav"), wav([noisy(humming(take, 0.005), 0.001)]));

    const run = await runFlow("calibrate", { args: ["--only", "String moves", "--recordings", recordings] });
    const path = join(run.out, "trials.csv");
    const { figures, profile } = calibrate({
      source: { path },
      instrument: MECHBASS,
      simulated: false,
      at: "2025-03-14",
    });
    for (const fret of [1, 6, 13]) near(curveMs(figures.pan, 0, fret), slowness * curveMs(MECHBASS.pan, 0, fret), 2);
    assert.equal(profile.calibration.simulated, false);
    assert.match(readFileSync(join(run.out, "report.html"), "utf8"), /class="verdict pass".*<audio controls/s);
  });
});
