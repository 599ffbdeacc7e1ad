/* global RED -- the editor's, inside page.evaluate */
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { launchChromium, openEditor } = require("../support/browser");
const { ROOT, startTutti, until } = require("../support/processes");
const { soundCard } = require("../support/sound-card");
const { REFERENCE } = require("./reference");

describe("the latency lab in the editor, in Chromium", () => {
  let browser, tutti, editor, page, nodes;

  before(async () => (browser = await launchChromium()));
  after(() => browser.close());
  afterEach(async () => {
    await page.close();
    await tutti.stop();
  });

  async function open(file, change = () => {}, env) {
    nodes = JSON.parse(readFileSync(join(ROOT, file), "utf8"));
    nodes.forEach(change);
    tutti = await startTutti({ flows: nodes, env });
    editor = await openEditor(browser, tutti.url);
    ({ page } = editor);
  }
  const id = (name) => nodes.find((node) => node.name === name && node.type !== "group").id;
  const click = (name) => editor.node(id(name)).locator(".red-ui-flow-node-button-button").click();

  it("takes a user's own recording to a report, which opens and downloads", async () => {
    await open("examples/latency-report.json");
    await editor.edit(id("Record"));
    await page.selectOption("#node-input-action", "open");
    await page.setInputFiles("#tutti-recording-picker", {
      name: "song.mp3",
      mimeType: "audio/mpeg",
      buffer: Buffer.from("ID3 and more"),
    });
    await page.getByText(/"song.mp3": it is an MP3 file/).waitFor();
    const buffer = readFileSync(join(REFERENCE, "recordings", "pad.wav"));
    await page.setInputFiles("#tutti-recording-picker", { name: "../<pad>.wav", mimeType: "audio/wav", buffer });
    await page.getByText("Added.").waitFor();
    assert.equal(await page.inputValue("#node-input-file"), "_pad_.wav");
    await editor.done();
    await editor.edit(id("Find onsets"));
    await page.locator("#tutti-tracks [data-key=method]").first().selectOption("fsr");
    await editor.done();
    await page.click("#red-ui-header-button-deploy");
    await page.getByText("Successfully deployed").waitFor();

    await click("Measure");
    const [report] = await Promise.all([
      page.waitForEvent("popup"),
      page.getByRole("button", { name: "Open the report" }).click(),
    ]);
    assert.match(await report.locator(".verdict").textContent(), /^Fail: 15 of 16 within ±10 ms \(1 missed\)/);
    await report.getByText('Event 3: "blip" is missing').waitFor();
    await report.screenshot({ path: join(ROOT, "test", "output", "report.png"), fullPage: true });
    await report.close();

    await editor.edit(id("Report"));
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("↓ trials.csv").click()]);
    assert.equal(
      readFileSync(await download.path(), "utf8")
        .trim()
        .split("\n").length,
      17,
    );
    await page.getByText("Markers for Reaper or Audacity").click();
    const [marked] = await Promise.all([page.waitForEvent("download"), page.getByText("↓ WAV with markers").click()]);
    assert.equal(marked.suggestedFilename(), "_pad_ with markers.wav");
    assert.match(readFileSync(await marked.path(), "latin1"), /^RIFF.*cue .*blip 15/s);
    await page.screenshot({ path: join(ROOT, "test", "output", "report-markers.png") });
    assert.deepEqual(
      editor.problems.filter((problem) => !problem.includes("song.mp3")),
      [],
    );
  });

  it("runs an experiment on a live card, showing its levels and asking before each set-up", async () => {
    const burst = (frame) => (frame >= 0 && frame % 12_000 < 960 ? 0.5 * Math.exp(-(frame % 12_000) / 100) : 0);
    const card = soundCard({ channels: 2, sample: (frame, channel) => burst(frame - 9600 - 240 * channel) });
    const change = (node) => {
      if (node.type === "audio-device") Object.assign(node, { kind: "live", input: "rig", channels: 2 });
      if (node.type !== "experiment-sweep") return;
      node.factors[0].real = "<b>one</b>, two";
      node.values[0].quick = "2100";
    };
    await open("flows/wright-2-gesture.json", change, card.env);
    await page.evaluate(() =>
      RED.comms.subscribe("status/#", (_topic, { text }) => (globalThis.shown = [...(globalThis.shown ?? []), text])),
    );
    await click("Start");
    for (const request of ["Get <b>one</b> ready.", "Get two ready."]) {
      await page
        .locator(".red-ui-notification", { hasText: request })
        .getByRole("button", { name: "Continue" })
        .click();
    }
    await page.getByText(/Pass: 2 of 2 groups .* means from 5.000 to 5.000 ms/).waitFor();
    await until(async () => (await editor.status(id("Gesture"))) === "done", "the status");
    assert.ok((await page.evaluate(() => globalThis.shown)).some((text) => /^0:0\d [▁-█]{2}$/u.test(text)));
  });
});
