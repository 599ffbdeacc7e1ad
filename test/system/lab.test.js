const assert = require("node:assert/strict");
const { mkdirSync, readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { CalibrationStore } = require("../../dist/lib/measure/calibration/store");
const { mean } = require("../../dist/lib/base/numbers");
const { launchChromium } = require("../support/browser");
const { converted } = require("../support/converters");
const { saved } = require("../support/signals");
const { ROOT, startTutti, until } = require("../support/processes");
const { soundCard } = require("../support/sound-card");
const { REFERENCE } = require("./reference");

const RECORDINGS = join(REFERENCE, "recordings");
const MARKUP = '<img src=x onerror="alert(1)">';

const built = (name) => structuredClone(require(join(ROOT, "examples", "flows", `${name}.json`)));

/** Gesture is renamed, and runs on a sound card that hears a click and then a quieter blip, four times a second. */
function flows() {
  const [lab, gesture] = [built("lab"), built("wright-2-gesture")];
  const ofType = (nodes, type) => nodes.find((node) => node.type === type);
  ofType(lab, "lab-desk").largestUploadMb = 2;
  Object.assign(ofType(gesture, "audio-device"), { kind: "live", input: "rig", channels: 2 });
  const sweep = Object.assign(ofType(gesture, "experiment-sweep"), { name: `Keys ${MARKUP}` });
  sweep.factors[0].real = "cable one, cable two";
  sweep.values[0].quick = "2500";
  const others = ["schultz-1-baud-rate", "schultz-2-interfaces", "schultz-3-pads", "wright-1-audio-through"];
  return [...lab, ...others.flatMap(built), ...gesture, ...built("calibrate")];
}

function clickAndBlip(frame, channel) {
  const since = (frame % 12_000) - 1000 - 480 * channel;
  return since >= 0 && since < 600 ? [0.5, 0.1][channel] * Math.sin(since / 4) * (1 - since / 600) : 0;
}

describe("the Lab page", () => {
  let browser, tutti, page, env;
  const problems = [];

  async function openPage() {
    const opened = await browser.newPage({ viewport: { width: 1360, height: 1000 } });
    opened.setDefaultTimeout(90_000);
    opened.on("pageerror", (error) => problems.push(error.message));
    opened.on("dialog", (dialog) => problems.push(dialog.message()));
    opened.on(
      "request",
      (request) => /^https?:\/\/(?!127\.0\.0\.1)/.test(request.url()) && problems.push(request.url()),
    );
    await opened.goto(`${tutti.url}/dashboard/lab`);
    await opened.waitForSelector(".lab-menu");
    return opened;
  }

  const click = (name, on = page) => on.getByRole("button", { name }).click();
  const choose = (title, on = page) => on.locator(".lab-menu button", { hasText: title }).click();
  const tab = (name) => page.getByRole("tab", { name }).click();
  const see = (selector, hasText, on = page) => on.locator(selector, { hasText }).first().waitFor();
  const rows = () =>
    page
      .locator(".lab-run-summary tbody tr")
      .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
  const upload = (...files) => page.setInputFiles(".lab-recordings input[type=file]", files);
  const file = (name, buffer) => ({ name, mimeType: "audio/wav", buffer });

  async function download(name) {
    const [saved] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
    return { name: saved.suggestedFilename(), text: readFileSync(await saved.path(), "utf8") };
  }

  /** Leaves a picture at each size, and checks that nothing is wider than the screen. */
  async function look(name) {
    mkdirSync(join(ROOT, "test", "output"), { recursive: true });
    for (const [device, width] of Object.entries({ phone: 390, tablet: 820, desktop: 1360 })) {
      await page.setViewportSize({ width, height: 1000 });
      await page.screenshot({ path: join(ROOT, "test", "output", `lab-${name}-${device}.png`), fullPage: true });
      assert.ok((await page.locator(".lab").evaluate((lab) => lab.scrollWidth)) <= width, device);
    }
  }

  before(async () => {
    ({ env } = soundCard({ sample: clickAndBlip, channels: 2 }));
    browser = await launchChromium();
    tutti = await startTutti({ flows: flows(), env });
    page = await openPage();
  });
  afterEach(() => assert.deepEqual(problems, []));
  after(() => Promise.all([browser?.close(), tutti?.stop()]));

  it("lists every experiment, with its wiring", async () => {
    const titles = await page.locator(".lab-menu button").allInnerTexts();
    assert.deepEqual(titles, [
      "Baud rate",
      "Loop test",
      "Route test",
      "Pads",
      "Audio through",
      `Keys ${MARKUP}`,
      "Device latency",
      "String moves",
    ]);
    await see(".lab-wiring li", "A MIDI cable from the send board's OUT to the read board's IN.");
    await page.getByText("Diagram of the boards").click();
    await until(() => page.locator(".lab-wiring img").evaluate((image) => image.naturalWidth > 0), "the diagram");
    await choose("Loop test");
    await see(".lab-wiring li", "to its own MIDI IN");
    assert.equal(await page.locator(".lab-wiring img, .lab-levels").count(), 0);
  });

  it("checks the levels, runs an experiment, and downloads its report and CSV", async () => {
    await choose("Pads");
    await click("Check levels");
    await see(".lab-progress", "Level check finished (simulated)");
    assert.equal(await page.locator(".lab-meter.good").count(), 3);
    await click("Quick run");
    await see(".lab-verdict", "Simulated.");
    await see(".lab-charts figcaption", "(simulated)");
    await look("run");
    const report = await download("Report");
    assert.match(report.name, /Drum pad \(simulated\) report\.html$/);
    assert.match(report.text, /<h1>Drum pad \(simulated\)/);
    assert.match((await download("Summary CSV")).text, /^patch,measure,n,mean/);
    assert.match((await download("Trials CSV")).text, /tabla/);
  });

  it("shows a run in two browsers, and either can cancel it", async () => {
    await choose("Baud rate");
    await click("Full run");
    const other = await openPage();
    await see(".lab-progress", /About \d+:\d\d left/, other);
    await look("running");
    await choose("Pads", other);
    assert.ok(await other.getByRole("button", { name: "Quick run" }).isDisabled());
    await click("Show it", other);
    await click("Cancel", other);
    await see(".lab-progress", "Full run cancelled");
    await see(".lab-run", /A full run stopped with \d+ of 160 trials saved/);
    await other.close();
  });

  it("asks for each change of cable, and shows a sound card's levels while it records", async () => {
    await choose("Keys");
    await see(".lab-heading", "Real hardware");
    await click("Quick run");
    await see(".lab-request", "Get cable one ready.");
    await look("request");
    await click("Continue");
    await page.waitForFunction(() => {
      const text = globalThis.document.querySelector(".lab-pair").textContent;
      return text.includes("0 of 2") && text.includes("-6 dB");
    });
    await see(".lab-request", "Get cable two ready.");
    assert.deepEqual(await page.locator(".lab-reading").allInnerTexts(), ["-6 dB, good", "-20 dB, good"]);
    await click("Continue");
    await see(".lab-verdict", " ms");
    assert.doesNotMatch(await page.locator(".lab-run-summary").innerText(), /simulated/i);
  });

  it("refuses a broken recording and one that is too large, in plain words", async () => {
    await choose("Baud rate");
    await upload(file(`${MARKUP}.wav`, Buffer.from("This is no recording, whatever its name says.")));
    await see(".lab-recordings [role=alert]", `Cannot read "${MARKUP}.wav"`);
    await upload(file("long.wav", Buffer.alloc(3 * 2 ** 20)));
    await see(".lab-recordings [role=alert]", "larger than the limit of 2 MB");
    assert.deepEqual(readdirSync(join(tutti.data, "recordings", "uploads")), []);
  });

  it("analyses mono tracks with the channels and the condition that were assigned", async () => {
    const track = (n) => readFileSync(join(RECORDINGS, "forms", `track-${n}.wav`));
    await upload(
      file("a read.flac", readFileSync(converted(saved(track(2)), "ffmpeg flac"))),
      file("b send.wav", track(1)),
    );
    await page.getByLabel("Track: send board").selectOption("2");
    await click("Analyse it");
    await see(".lab-refusal", "are both on channel 2");
    await page.getByLabel("Track: read board").selectOption("1");
    await page.getByLabel("Condition: baud").fill("31250");
    await page.getByLabel("Condition: board").fill(MARKUP);
    await click("Analyse it");
    await see(".lab-run-summary", "Baud rate: a read.flac, b send.wav");
    const labels = await download("Audacity labels");
    assert.match(labels.name, /^a read, b send, baud 31250.* labels.txt$/);
    assert.equal(labels.text.match(/\tsend board \d+\n/g).length, 20);
    assert.match((await download("WAV with markers")).text, /^RIFF.*cue .*send board 20/s);
    await look("upload");
    const { sendOn, readOff } = require(join(RECORDINGS, "truth.json"))["triggers.wav"];
    const [label, , count, , meanMs] = (await rows()).find(([name]) => name.startsWith("total"));
    assert.deepEqual([label, count], [`total, baud 31250, method unknown, board ${MARKUP}`, "20"]);
    assert.ok(Math.abs(meanMs - mean(sendOn.slice(0, 20).map((on, i) => readOff[i] - on))) < 0.005, meanMs);
  });

  it("compares two runs side by side", async () => {
    await click("Remove");
    await upload(join(RECORDINGS, "triggers.wav"));
    await see(".lab-take", "triggers.wav");
    await page.getByLabel("Condition: baud").fill("31250");
    await page.getByLabel("Condition: board").fill(MARKUP);
    await click("Analyse it");
    await tab("Past runs");
    const boxes = page.getByLabel("Compare Baud rate");
    await boxes.nth(1).check();
    await boxes.nth(0).check();
    await see(".lab-past .lab-run-summary th", "B − A");
    await look("compare");
    assert.equal(await page.locator(".lab-past .lab-verdict").count(), 2);
    const [, , a, b, difference] = (await rows()).findLast(([name]) => name.startsWith("total"));
    assert.ok(a !== b && Math.abs(b - a - difference) < 0.0011, `${a} ${b} ${difference}`);
  });

  it("shows the waveform of a file of no experiment, moves its marks, and names the result", async () => {
    await tab("Your files");
    await upload(join(RECORDINGS, "pad.wav"));
    const marked = page.locator(".lab-marked").first();
    const before = await marked.textContent();
    await page.getByLabel("Method for stimulus").selectOption("peak");
    await until(async () => (await marked.textContent()) !== before, "the mark to move");
    await page.getByLabel("Method for stimulus").selectOption("fsr");
    await click("Next event");
    await see(".lab-marked", "Event 2 at");
    await page.getByLabel("Name of the result").fill(`Pad ${MARKUP}`);
    await click("Analyse it");
    await see(".lab-run-summary h2", `Pad ${MARKUP}`);
    await look("own-recording");
    await click("Remove");
  });

  it("asks for a table's unit, and reads a logic analyser's capture", async () => {
    await upload(file("delays.csv", Buffer.from("delay\n0.375\n0.376\n0.377\n")));
    await see(".lab-upload", "delays.csv");
    await page.getByLabel("Judge it by").selectOption("1ms");
    await click("Analyse it");
    await see(".lab-verdict", "No verdict");
    await look("own-table");
    await page.getByLabel("Unit of its numbers").selectOption("s");
    await click("Analyse it");
    await see(".lab-verdict", /Fail.*mean 376/);
    await click("Remove");

    await upload(join(REFERENCE, "..", "peers", "keyboard.sr"));
    await see(".lab-track", "MIDI line");
    await click("Analyse it");
    await see(".lab-findings td", "90 30 5E");
    await see(".lab-run-summary h2", "keyboard.sr");
    await look("own-capture");
  });

  it("applies a calibration with one click, and undoes it", async () => {
    const store = new CalibrationStore(join(tutti.data, "calibrations"));
    await tab("Measure");
    await choose("String moves");
    await click("Quick run");
    await see(".lab-findings figcaption", "(simulated)");
    const [{ id }] = store.list();
    assert.deepEqual(store.inForce(), []);
    await see(".lab-calibrations .lab-badge", "Simulated");
    await click("Apply");
    await see(".lab-calibrations", "In use");
    await look("calibrations");
    assert.equal(store.inForce()[0].id, id);
    await click("Undo");
    await see(".lab-calibrations button", "Apply");
    assert.deepEqual(store.inForce(), []);
  });

  it("catches up with a run that the editor started while it was cut off", async () => {
    await tab("Past runs");
    await page.context().setOffline(true);
    await see(".lab-notice", "The connection is lost");
    await tutti.click(built("wright-1-audio-through").find(({ type }) => type === "inject").id);
    const reports = join(tutti.data, "reports");
    await until(() => readdirSync(reports).some((name) => name.endsWith("Audio through")), "the report");
    await page.context().setOffline(false);
    await see(".lab-runs li", "Audio through");
  });

  it("keeps its runs through a kill, and lists none that was half written", async () => {
    await tutti.stop("SIGKILL");
    const half = join(tutti.data, "reports", "2099-01-01 00.00.00 Half");
    mkdirSync(half);
    writeFileSync(join(half, "report.html.part"), "<!doctype");
    await page.close();
    tutti = await startTutti({ data: tutti.data, env });
    page = await openPage();
    await see(".lab-run", "trials saved");
    await tab("Past runs");
    await see(".lab-verdict", "Simulated.");
    assert.equal(await page.locator(".lab-runs li").count(), 10);
    await look("past");
  });
});
