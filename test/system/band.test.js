const assert = require("node:assert/strict");
const { createReadStream, mkdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { launchChromium, openEditor } = require("../support/browser");
const { ROOT, serialCable, startTutti, until } = require("../support/processes");
const { openShow } = require("../support/show");

/** The answers that differ from what the form offers, by their labels. A list is a choice, and text is typed. */
const ROBOTS = [
  { name: "Glockenspiel", answers: { "Lowest note": ["72"], "Highest note": ["96"] }, lowest: [0x90, 72] },
  { name: "Piano", answers: { "What is it?": ["piano"] }, lowest: [0x90, 21] },
  {
    name: "Drum box",
    answers: { "What is it?": ["drums"], "Notes, in the order": "kick, Snare, 42, 46" },
    lowest: [0x99, 36],
  },
];

describe("a builder with three robots of their own", () => {
  let browser, tutti, editor;
  const cables = [];
  after(() => Promise.all([browser?.close(), tutti?.stop(), ...cables.map(({ pull }) => pull())]));

  it("goes from a new data folder to hearing them play, with no wire drawn and no file edited", async () => {
    browser = await launchChromium();
    for (const robot of ROBOTS) {
      const cable = await serialCable();
      const bytes = [];
      createReadStream(cable.far)
        .on("data", (data) => bytes.push(...data))
        .on("error", () => {});
      cables.push({ ...cable, bytes, noteOns: () => bytes.filter((byte) => byte === robot.lowest[0]).length });
    }
    const [startMs, steps] = [Date.now(), { clicks: 0, fields: 0 }];
    tutti = await startTutti();
    editor = await openEditor(browser, tutti.url, { width: 1440, height: 1000 });
    const { page } = editor;
    const click = (name) => (steps.clicks++, page.getByRole("button", { name, exact: true }).click());
    const answer = (label, value) => {
      const control = page.getByRole("form", { name: "Add an instrument" }).getByLabel(new RegExp(`^\\s*${label}`));
      steps.fields++;
      return Array.isArray(value) ? control.selectOption(value[0]) : control.fill(value);
    };

    await click("Band");
    for (const [index, { name, answers, lowest }] of ROBOTS.entries()) {
      await click("Add an instrument");
      for (const [label, value] of Object.entries(answers)) await answer(label.replace("?", ""), value);
      await answer("Plugged into", ["serial "]);
      await answer("Device", cables[index].near);
      if (index === 0) await editor.screenshot("band-add");
      await click("Add and deploy");
      await click("Lowest");
      await until(() => cables[index].bytes.length >= 6, `${name}'s test note`);
      assert.deepEqual(cables[index].bytes.slice(0, 2), lowest);
    }
    await editor.screenshot("band-added");

    const show = await openShow(browser, tutti.url);
    await show.press("Play");
    steps.clicks++;
    await until(() => cables.every(({ noteOns }) => noteOns() > 3), "all three to play the song");
    console.log(`      ${(Date.now() - startMs) / 1000} s, ${steps.clicks} clicks and ${steps.fields} fields`);
    assert.deepEqual(
      await show.page.locator(".show-cards h2").allTextContents(),
      ROBOTS.map(({ name }) => name),
    );
    await show.page.locator(".show-pressed").first().waitFor();
    mkdirSync(join(ROOT, "test", "output"), { recursive: true });
    await show.page.screenshot({ path: join(ROOT, "test", "output", "band-show.png") });
    assert.equal(await show.page.getByRole("alert").count(), 0);
    await show.press("Stop");

    await click("Calibrate");
    await until(() => tutti.log.match(/Started flows/g).length === ROBOTS.length + 2, "the calibration to be deployed");
    const flows = await (await fetch(`${tutti.url}/flows`)).json();
    const byId = (id) => flows.find((node) => node.id === id);
    const test = flows.find(({ type }) => type === "test-keys");
    const { device } = flows.find(({ type, z }) => type === "audio-capture" && z === test.z);
    assert.deepEqual(
      [byId(test.instrument).name, byId(byId(test.wires[0][0]).port).address, byId(device).kind],
      ["Drum box", cables[2].near, "live"],
    );
    assert.deepEqual([editor.problems, show.problems], [[], []]);
    await editor.screenshot("band-microphone");
    await show.page.close();
  }).timeout(300_000);

  it("switches a simulated robot on again, calibrates it from the sidebar, and applies and undoes that", async () => {
    const { page } = editor;
    await page.reload();
    await page.getByRole("button", { name: "Band", exact: true }).click();
    await page.getByRole("button", { name: "Switch on MechBass" }).click();
    const row = page.getByRole("group", { name: "MechBass" });
    const press = (name) => row.getByRole("button", { name, exact: true }).click({ timeout: 100_000 });
    const applied = () => JSON.parse(readFileSync(join(tutti.data, "calibrations", "applied.json"), "utf8")).applied;
    await row.locator("summary").click();
    await press("Calibrate");
    await row.getByText(/playing \d+%/).waitFor();
    await press("Apply");
    await row.getByText(/^In use/).waitFor();
    assert.match(await row.innerText(), /In use: Simulated\./);
    assert.equal(applied().length, 1);
    await editor.screenshot("band-calibrated");
    await press("Undo");
    await row.getByText("Not in use yet").waitFor();
    assert.deepEqual([applied(), editor.problems], [[], []]);
  }).timeout(300_000);
});
