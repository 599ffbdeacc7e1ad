/* global RED -- the editor's, inside page.evaluate */
const assert = require("node:assert/strict");
const { launchChromium, openEditor } = require("../support/browser");
const { ensemble } = require("../support/ensemble");
const { midiFile, songFile } = require("../support/midi");
const { startTutti, until } = require("../support/processes");

describe("the editor, in Chromium", () => {
  const { id } = ensemble();
  let browser, tutti, editor, page;

  before(async () => (browser = await launchChromium()));
  after(() => browser.close());
  beforeEach(async () => {
    tutti = await startTutti();
    editor = await openEditor(browser, tutti.url);
    ({ page } = editor);
  });
  afterEach(async () => {
    await page.close();
    await tutti.stop();
  });

  const click = (name) => editor.node(id(name)).locator(".red-ui-flow-node-button-button").click();
  const shows = (name, pattern) =>
    until(async () => pattern.test(await editor.status(id(name))), `${name} to show ${pattern}`);
  const saved = (name) =>
    page.evaluate((nodeId) => RED.nodes.createCompleteNodeSet().find((node) => node.id === nodeId), id(name));
  const isValid = (name) => page.evaluate((nodeId) => RED.nodes.node(nodeId).valid, id(name));
  async function deploy() {
    await page.click("#red-ui-header-button-deploy");
    await page.getByText("Successfully deployed").waitFor();
  }

  it("plays the demo on one click, and shows how far apart the robots sounded", async () => {
    await page.evaluate(() => RED.sidebar.show("debug"));
    await shows("Bass out", /^simulated$/);
    await click("Play");
    await page.getByText(/Simulated: [\d.]+ ms apart on average/).waitFor({ timeout: 90_000 });
    await shows("How far apart they sounded", /^simulated: [\d.]+ ms$/);
    await editor.screenshot("ensemble");
    assert.deepEqual(editor.problems, []);
  });

  it("adds a song, shows its parts as text, and plays it", async () => {
    const name = [...Buffer.from("<img src=x>")];
    const song = songFile([
      [0, 0xff, 3, name.length, ...name],
      [0, 0xc4, 33],
      [0, 0x94, 40, 100],
      [90_000, 0x84, 40, 0],
    ]);
    await editor.edit(id("Song"));
    await page.setInputFiles("#tutti-song-picker", {
      name: "broken.mid",
      mimeType: "audio/midi",
      buffer: Buffer.from("text"),
    });
    await page.getByText(/"broken.mid": it is not a MIDI file/).waitFor();
    await page.setInputFiles("#tutti-song-picker", { name: "Mine & yours.mid", mimeType: "audio/midi", buffer: song });
    await page.getByText('"Mine & yours.mid" lasts 1:30.').waitFor();
    const options = await page.locator("#node-input-bassChannel option").allTextContents();
    assert.deepEqual([options[0], options[6]], ["Find it (channel 5)", 'Channel 5, bass, "<img src=x>", 1 note']);
    await editor.done();
    await deploy();
    await click("Play");
    await shows("Song", / \/ 1:30$/);
    await shows("MechBass", /^1 note$/);
  });

  it("offers parts that share a channel, in the player and in its rehearsal", async () => {
    const track = (name, note) => [0, 0xff, 3, name.length, ...Buffer.from(name), 0, 0x90, note, 100, 99, note, 0];
    const buffer = midiFile([[], track("Flute", 72), track("Cello", 40)]);
    const cello = '"Cello", channel 1, 1 note';
    await editor.edit(id("Song"));
    await page.setInputFiles("#tutti-song-picker", { name: "duet.mid", mimeType: "audio/midi", buffer });
    await page.selectOption("#node-input-bassChannel", { label: cello });
    await editor.screenshot("player-form");
    await editor.done();
    const rehearse = await page.evaluate(
      (player) => RED.nodes.filterNodes({ type: "rehearse", z: RED.nodes.node(player).z })[0].id,
      id("Song"),
    );
    await editor.edit(rehearse);
    await page.selectOption("#node-input-bassChannel", { label: cello });
    await editor.screenshot("rehearse-form");
    await editor.done();
    assert.equal(await page.evaluate((nodeId) => RED.nodes.node(nodeId).bassChannel, rehearse), "t3c1");
    assert.equal((await saved("Song")).bassChannel, "t3c1");
  });

  it("marks a setting that the runtime would refuse", async () => {
    for (const [name, field, bad] of [
      ["Song", "tempoPercent", "1.5"],
      ["MechBass", "stringsOff", "G"],
      ["Wait", "deviceMs", "-1"],
      ["Keyboard", "channels", "17"],
    ]) {
      assert.equal(await isValid(name), true);
      await editor.edit(id(name));
      await page.fill(`#node-input-${field}`, bad);
      await page.locator(`#node-input-${field}`).blur();
      await page.waitForSelector(`#node-input-${field}.input-error`);
      await editor.done();
      assert.equal(await isValid(name), false);
    }
  });

  it("shows what runs when a setting is left out or given as text", async () => {
    await page.evaluate(
      (nodeId) => void Object.assign(RED.nodes.node(nodeId), { loop: "false", leadMs: undefined }),
      id("Song"),
    );
    await editor.edit(id("Song"));
    assert.deepEqual(
      [await page.isChecked("#node-input-loop"), await page.inputValue("#node-input-leadMs")],
      [false, "150"],
    );
  });

  it("edits DrumBot's arms by drum name", async () => {
    await editor.edit(id("DrumBot"));
    const arms = page.locator(".tutti-arm");
    await arms.nth(0).locator("input[type=checkbox]").uncheck();
    await arms.nth(2).getByText("add a drum").click();
    await arms.nth(2).locator("select").selectOption({ label: "Cowbell (56)" });
    await arms.nth(2).locator(".tutti-robot-note").fill("60");
    await editor.done();
    const [first, , third] = (await saved("DrumBot")).arms;
    assert.deepEqual([first.enabled, third], [false, { enabled: true, drums: [{ songNote: 56, robotNote: 60 }] }]);
  });

  it("describes a new string instrument, and plays it", async () => {
    await editor.edit(id("MechBass"));
    await page.selectOption("#node-input-source", { label: "One that I describe here" });
    await page.click("#node-input-btn-instrument-add");
    await page.fill("#node-config-input-name", "Five strings");
    await page.getByText("add a string").click();
    await page.getByText("It plays from B0 to G3.").waitFor();
    await editor.screenshot("string-instrument");
    await page.click("#node-config-dialog-ok");
    await page.waitForSelector("#node-config-dialog-ok", { state: "detached" });
    await editor.done();
    await deploy();
    await shows("MechBass", /^uncalibrated$/);
    await click("Try a key");
    await shows("MechBass", /^1 note$/);

    await editor.edit(id("MechBass"));
    await page.selectOption("#node-input-source", "talos");
    await editor.done();
    const { profile, instrument } = await saved("MechBass");
    assert.deepEqual([profile, instrument, editor.problems], ["talos", "", []]);
  });

  it("picks a device from the list, stores it by name, and tells the truth about it", async () => {
    const listed = { os: { ports: [{ address: "Robot MIDI 1", label: "Robot MIDI 1 (out)" }] }, serial: { ports: [] } };
    await page.route("**/tutti/ports*", (route) => route.fulfill({ json: listed }));
    await editor.edit(id("Bass out"));
    await page.click("#node-input-btn-port-edit");
    await page.waitForSelector("#tutti-port-device option:has-text('DrumBot')", { state: "attached" });
    for (const other of ["serial", "simulated"]) await page.selectOption("#node-config-input-kind", other);
    assert.equal(await page.inputValue("#tutti-port-device"), "mechbass");
    await page.selectOption("#node-config-input-kind", "os");
    await page.selectOption("#tutti-port-device", { label: "Robot MIDI 1 (out)" });
    await editor.screenshot("midi-port");
    await page.click("#node-config-dialog-ok");
    await page.waitForSelector("#node-config-dialog-ok", { state: "detached" });
    await editor.done();
    const { kind, address } = await saved("mechbass");
    assert.deepEqual([kind, address, await isValid("mechbass")], ["os", "Robot MIDI 1", true]);
    await deploy();
    await shows("Bass out", /^(no MIDI system|port not found)$/);
    await click("Play");
    await shows("Drums out", /^simulated \d+ out$/);
  });
});
