const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Readable } = require("node:stream");
const { runJob } = require("../../../../dist/lib/app/jobs/run");
const { LabController } = require("../../../../dist/lib/app/lab/controller");
const { runSummaryOf } = require("../../../../dist/lib/app/lab/run-summary");
const { toEdges } = require("../../../../dist/lib/midi/uart");
const { Uploads } = require("../../../../dist/lib/app/lab/uploads");
const { openRecording } = require("../../../../dist/lib/audio/recordings/survey");
const { pendingWorkCount } = require("../../../../dist/lib/base/jobs/pending-work");
const { near } = require("../../../support/midi");
const { until } = require("../../../support/processes");
const { scratchFolder } = require("../../../support/scratch");
const { wav } = require("../../../support/signals");
const { VirtualClock } = require("../../../support/virtual-clock");

const RATE = 16_000;
const TAPS_MS = [200, 710, 1190, 1730, 2200, 2690];

/** Each sound swells for 4 ms, so that its start and its peak differ. */
function sounds(timesMs) {
  const samples = new Float32Array(3.2 * RATE);
  for (const ms of timesMs)
    for (let i = 0; i < 256; i++)
      samples[(ms * RATE) / 1000 + i] = 0.5 * Math.min(i / 64, (256 - i) / 192) * (i % 2 ? -1 : 1);
  return samples;
}
const later = (byMs) => TAPS_MS.map((ms) => ms + byMs);
const recording = (...channels) => wav(channels.map(sounds), { rate: RATE });

describe("the lab's own analysis of uploads", () => {
  let controller, uploads, clock, state, folder;
  const ask = (action, more) => controller.ask({ action, experiment: "own files", ...more });

  beforeEach(async () => {
    [folder, clock] = [scratchFolder(), new VirtualClock()];
    uploads = new Uploads(join(folder, "uploads"), async (opening) => openRecording(opening, () => undefined));
    const work = { waveform: (job) => runJob("waveform", job), analyse: (job) => runJob("analyseFiles", job) };
    const nothing = { experiments: () => [], calibrations: () => [] };
    const lab = { ...nothing, uploads, dataFolder: folder, reportStores: () => [join(folder, "reports")] };
    controller = new LabController({ ...lab, work, tell: (told) => (state = told) }, clock);
    await ask("hello");
  });
  afterEach(() => controller.close());

  async function add(name, contents) {
    await ask("add", { uploads: [await uploads.receive(name, Readable.from([Buffer.from(contents)]))] });
    return uploads.views.at(-1);
  }
  async function analyse(more) {
    await ask("analyse", more);
    await until(() => pendingWorkCount() === 0, "the analysis");
    while (clock.step(clock.nowMs() + 1000));
    const { run, text } = state.activities["own files"];
    return run ? controller.runs.read(run) : { failure: text };
  }

  it("measures between the chosen channels, and names the result after the file unless it is told a name", async () => {
    const { id, measure } = await add("pad.wav", recording(later(7), TAPS_MS));
    assert.equal(measure, "tracks");
    const swapped = (await analyse({ budget: "10ms" })).card;
    assert.deepEqual([swapped.title, swapped.verdict.pass, swapped.isInDoubt], ["pad.wav", null, true]);
    await ask("assign", { take: id, channels: { stimulus: 2, response: 1 } });
    const { card, results } = await analyse({ name: " New cable ", budget: "10ms" });
    assert.deepEqual([card.title, card.verdict.pass, card.simulated], ["New cable", true, false]);
    near(results.groups[0].mean, 7, 0.1);
  });

  it("moves the marks with the method, in a close-up that stays where it is", async () => {
    const { id } = await add("pad.wav", recording(TAPS_MS, later(7)));
    const look = async (...where) => (await controller.uploadJobs.waveform(uploads.get(id), ...where)).tracks[0];
    const before = await look([1200]);
    await ask("assign", { take: id, methods: { stimulus: { method: "peak" } } });
    const after = await look([before.centreMs]);
    near(before.markMs, 1190.4, 0.2);
    near(after.markMs, 1194, 0.1);
    assert.deepEqual([after.count, after.event, after.close.highs], [6, 3, before.close.highs]);
    assert.equal((await look([after.centreMs], 1)).event, 4);
    near((await analyse()).results.groups[0].mean, 7 - 3.6, 0.2);
  });

  it("pairs the sounds of a mono file, with one that got no answer", async () => {
    const { measure } = await add("phone.wav", recording([...TAPS_MS, ...later(60).toSpliced(2, 1)]));
    const [{ mean, n, missed }] = (await analyse()).results.groups;
    assert.deepEqual([measure, n, missed], ["pairs", 5, 1]);
    near(mean, 60, 0.1);
  });

  it("times the sounds of a mono file that has no pairs, and will not make pairs of them", async () => {
    const { id, measure } = await add("drum.wav", recording(TAPS_MS));
    const { card, results } = await analyse({ budget: "1ms" });
    assert.deepEqual([measure, results.groups[0].measure, card.verdict.pass], ["intervals", "interval", null]);
    near(results.groups[0].mean, 498, 0.1);
    await ask("assign", { take: id, measure: "pairs" });
    assert.match((await analyse()).failure, /do not come in pairs/);
    await assert.rejects(ask("assign", { take: id, measure: "tracks" }), /cannot be measured/);
  });

  it("gives a table with no unit no verdict, until the unit is chosen", async () => {
    const { id } = await add("delays.csv", "delay\n0.375\n0.376\n0.377\n");
    assert.match((await analyse({ budget: "1ms" })).card.verdict.text, /^No verdict/);
    await ask("assign", { take: id, unit: "s" });
    const { card, results } = await analyse({ budget: "1ms" });
    assert.equal(card.verdict.pass, false);
    near(results.groups[0].mean, 376, 1e-6);
  });

  it("says that it took ms even where the sizes leave no doubt", async () => {
    await add("delays.csv", "delay\n1.962\n1.971\n");
    assert.deepEqual((await analyse()).warnings, ["The values name no unit, and were taken as ms."]);
  });

  it("knows a capture whose channels were renamed, and says nothing of polling about its bits", async () => {
    const edges = toEdges(Array.from({ length: 20 }, () => [0x90, 0x30, 0x5e]).flat());
    const rows = edges.map(({ atMs, high }) => `${((atMs + 1) / 1000).toFixed(9)},${Number(high)},0\n`);
    const { measure } = await add("digital.csv", `Time [s],MIDI,Trigger\n0.000000000,1,0\n${rows.join("")}`);
    const { polling, findings } = runSummaryOf(await analyse());
    assert.deepEqual([measure, polling], ["line", undefined]);
    assert.match(findings, /Note on.*90 30 5E/);
  });

  it("tells several files apart, with as many warnings on the page as in the report", async () => {
    for (const name of ["a.wav", "a.wav"]) await add(name, recording(TAPS_MS, later(7).toSpliced(2, 1)));
    const { card, results, warnings } = await analyse();
    assert.deepEqual(
      [card.title, ...results.groups.map(({ factors }) => factors.file)],
      ["a.wav and 1 more", "a.wav", "a.wav (2)"],
    );
    assert.equal(warnings.filter((text) => text.includes("missed 1 of 6")).length, 2);
    const report = readFileSync(controller.runs.file(card.id, "report.html").path, "utf8");
    assert.equal(/<ul class="warnings">.*?<\/ul>/s.exec(report)[0].match(/<li>/g).length, warnings.length);

    await add("notes.txt", "Dear diary,\nnothing was measured today.\n");
    assert.match((await analyse()).failure, /^"notes.txt": /);
  });
});
