/* global RED -- the editor's, inside page.evaluate */
const assert = require("node:assert/strict");
const { readdirSync, readFileSync, statSync } = require("node:fs");
const { join } = require("node:path");
const { ask, postLogin, status } = require("../support/access");
const { launchChromium, openEditor } = require("../support/browser");
const { assertExamplePlays } = require("../support/examples");
const { near, songFile } = require("../support/midi");
const { startTutti, until } = require("../support/processes");
const { unpackReleased } = require("../support/released");
const { virtualFlows } = require("../support/virtual-flow");

const PASSWORDS = { editor: "four strings, one bass", operator: "öppet hus 2031" };
const OPERATOR_COOKIE = "tutti-c248e33d=67NUIOFsSpZTTzLDs8ivKncnyIQP5g_9F_VJEB8QMBQ";
/** The show is closed, so it does not start by itself, and the stored login has not yet ended. */
const MONDAY_NOON_MS = Date.parse("2026-12-28T12:00:00Z");

const { flows } = unpackReleased();
const examples = Object.keys(flows).filter((name) => !name.startsWith("flows/"));

describe("the flows of release 0.1.0", () => {
  const load = virtualFlows();

  it("are 34 examples and 12 applications", () => {
    assert.deepEqual([examples.length, Object.keys(flows).length - examples.length], [34, 12]);
  });

  for (const name of examples) {
    it(`${name} plays on simulated devices when its buttons are clicked`, async () => {
      await assertExamplePlays(load, flows[name]);
    });
  }

  it("the ensemble sounds bass and drum together, by the stored calibration", async () => {
    const nodes = structuredClone(flows["flows/ensemble"]);
    const find = (name) => nodes.find((node) => node.name === name || node.address === name);
    find("mechbass").scatterMs = 0;
    const topFretAndKick = songFile([
      [0, 0xc0, 33],
      [0, 0x90, 56, 100],
      [0, 0x99, 36, 100],
      [500, 0x80, 56, 0],
    ]);
    const flow = await load(nodes, { folder: unpackReleased().data });
    await flow.send(find("Song").id, { payload: topFretAndKick });
    await flow.advance(6000);
    const [[bass], [kick]] = [flow.strikes("mechbass"), flow.strikes("drumbot")];
    assert.deepEqual([bass.bytes, flow.errors], [[0x90, 56, 100], []]);
    near(kick.soundsAtMs - flow.startMs, 150 + 1970, 1);
    // The stored curve gives this move 405.6 ms, and the simulated robot takes the built-in curve's 406.2.
    near(bass.soundsAtMs - kick.soundsAtMs, 406.2 - 405.6, 0.1);
  });
});

describe("a data folder of release 0.1.0", () => {
  let browser, context, tutti, stored;
  const read = (...path) => readFileSync(join(tutti.data, ...path));

  async function open(path, ready) {
    const page = await context.newPage();
    await page.goto(`${tutti.url}/dashboard/${path}`);
    await page.waitForSelector(ready);
    const see = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
    const press = (name) => page.getByRole("button", { name }).click();
    const choose = (title) => page.locator(".lab-menu button", { hasText: title }).click();
    const meanOf = async (label) =>
      Number(await page.locator(".lab-run-summary tbody tr", { hasText: label }).locator("> *").nth(4).textContent());
    return { page, see, press, choose, meanOf };
  }

  before(async () => {
    const { data } = unpackReleased();
    const files = readdirSync(data, { recursive: true }).filter((name) => statSync(join(data, name)).isFile());
    stored = new Map(files.map((name) => [name, readFileSync(join(data, name))]));
    const offsetS = Math.round((MONDAY_NOON_MS - Date.now()) / 1000);
    const env = {
      TZ: "UTC",
      LD_PRELOAD: "/usr/$LIB/faketime/libfaketimeMT.so.1",
      FAKETIME: `${offsetS < 0 ? "" : "+"}${offsetS}`,
      FAKETIME_DONT_FAKE_MONOTONIC: "1",
    };
    [tutti, browser] = await Promise.all([startTutti({ data, env }), launchChromium()]);
    context = await browser.newContext({ viewport: { width: 1360, height: 1000 } });
    context.setDefaultTimeout(90_000);
    await context.request.post(`${tutti.url}/tutti/login`, { form: { password: PASSWORDS.editor }, maxRedirects: 0 });
  });
  afterEach(async () => {
    for (const page of context.pages()) await page.close();
    assert.doesNotMatch(tutti.log, /\[error\]|Waiting for missing types/);
  });
  after(() => Promise.all([browser?.close(), tutti?.stop()]));

  it("asks for its passwords, and still knows the operator's tablet", async () => {
    const statuses = (cookie) => Promise.all(["/dashboard/show", "/flows"].map((to) => status(tutti, to, { cookie })));
    const cookieFor = async (password) => (await postLogin(tutti, { password })).headers["set-cookie"][0].split(";")[0];
    assert.deepEqual(await statuses(""), [401, 401]);
    assert.deepEqual(await statuses(OPERATOR_COOKIE), [200, 403]);
    assert.deepEqual(await statuses(await cookieFor(PASSWORDS.operator)), [200, 403]);
    const cookie = await cookieFor(PASSWORDS.editor);
    assert.deepEqual(JSON.parse((await ask(tutti, "/flows", { cookie })).body), JSON.parse(stored.get("flows.json")));
  });

  it("has no node that the editor marks as invalid or unknown, nor has any example", async () => {
    const { page, problems } = await openEditor(context, tutti.url);
    const { tabs, faulty } = await page.evaluate(
      (imports) => {
        const tabs = RED.nodes.getWorkspaceOrder().length;
        for (const nodes of imports) RED.nodes.import(nodes, { generateIds: true });
        const all = RED.nodes.filterNodes({});
        RED.nodes.eachConfig((node) => void all.push(node));
        all.forEach((node) => RED.editor.validateNode(node));
        RED.nodes.dirty(false);
        const faulty = all.filter(({ type, valid }) => valid === false || type === "unknown");
        return { tabs, faulty: faulty.map(({ type, name, validationErrors }) => ({ type, name, validationErrors })) };
      },
      examples.map((name) => flows[name]),
    );
    assert.deepEqual([tabs, faulty, problems], [12, [], []]);
  });

  it("shows its setlist, parts, trims and hours, and plays its first song", async () => {
    const { page, see, press } = await open("show", ".show-buttons button:enabled");
    const valueOf = (label) => page.getByRole("textbox", { name: label }).inputValue();
    assert.equal(await page.locator("meta[data-tutti-policy]").count(), 1, "the page is the installed one");
    const titles = await page.locator(".show-song-name b").allTextContents();
    assert.deepEqual(titles, ["Björk & friends", "Carriage Return (demo)", "Encore"]);
    const values = await Promise.all(["MechBass trim", "DrumBot trim", "Opens", "Closes"].map(valueOf));
    assert.deepEqual(values, ["-7", "12", "10:15", "16:45"]);
    assert.deepEqual(await page.locator(".show-days [aria-pressed=false]").allInnerTexts(), ["Mon"]);
    await see("[aria-label='Opening hours'] .show-badge", "Closed");
    assert.ok(await page.getByRole("switch", { name: "Resume after a power cut" }).isChecked());
    await page.locator(".show-song-name", { hasText: "Encore" }).click();
    assert.equal(await page.getByRole("combobox", { name: "channel 1," }).inputValue(), "synth");

    await page.locator(".show-song-name", { hasText: "Björk" }).click();
    await press("Play this now");
    await see("[aria-label=MechBass] [data-count=played] dd", /[1-9]/);
    await page.getByRole("button", { name: "Stop", exact: true }).click();
    await page.waitForSelector('.show[data-phase="stopped"]');
  });

  it("lists its runs with their figures and reports, and has its calibration in use", async () => {
    const { page, see, choose, meanOf } = await open("lab", ".lab-menu");
    await choose("String moves");
    await see(".lab-calibrations", /In use.*The longest move takes 405\.6 ms/s);
    await page.getByRole("tab", { name: "Past runs" }).click();
    assert.deepEqual(await page.locator(".lab-runs li b").allInnerTexts(), ["String moves", "Drum pad"]);
    await page.locator(".lab-runs button", { hasText: "Drum pad" }).click();
    await see(".lab-verdict", /Simulated\. Pass: 9 of 9 groups .* means from 1\.015 to 8\.249 ms/);
    assert.equal(await meanOf(/sensor to audio.*snare/), 4.494);
    for (const [name, file] of Object.entries({ Report: "report.html", "Trials CSV": "trials.csv" })) {
      const [saved] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
      const original = stored.get(join("reports", "2026-12-24 05.33.11 Drum pad", file));
      assert.ok(readFileSync(await saved.path()).equals(original), file);
    }
  });

  it("measures again, and carries on with the run that was cancelled", async () => {
    const { see, press, choose, meanOf } = await open("lab", ".lab-menu");
    await choose("Pads");
    await press("Quick run");
    await see(".lab-verdict", "Pass: 9 of 9 groups");
    near(await meanOf(/sensor to audio.*tabla/), 8.25, 0.05);

    await choose("Audio through");
    await see(".lab-run", "A full run stopped with 3 of 96 trials saved");
    await press("Carry on");
    const run = join(tutti.data, "experiments", "2026-12-24 05.33.12 Audio through");
    await until(() => readdirSync(run).includes("trial-00004.json"), "the fourth trial");
    await press("Cancel");
    await see(".lab-progress", "Full run cancelled");
  });

  it("has changed nothing but the logins and what the show is doing", () => {
    const changed = [...stored].filter(([name, bytes]) => !read(name).equals(bytes)).map(([name]) => name);
    assert.deepEqual(changed.sort(), ["logins.json", "show.json"]);
    const kept = ({ songs, options, mix }) => ({ songs, options, mix });
    assert.deepEqual(kept(JSON.parse(read("show.json"))), kept(JSON.parse(stored.get("show.json"))));
  });
});
