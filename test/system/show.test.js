const assert = require("node:assert/strict");
const { mkdirSync, readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { launchChromium } = require("../support/browser");
const { songFile } = require("../support/midi");
const { ROOT, startTutti, until } = require("../support/processes");
const { bothTabs, openShow } = require("../support/show");

const NAME = "<img src=x onerror=alert(1)>";
/** A track whose name is markup. It has one part, or the name would be the song's. */
const NAMED_PART = songFile([
  [0, 0xff, 3, NAME.length, ...Buffer.from(NAME)],
  [0, 0xc0, 33],
  [0, 0x90, 45, 100],
  [1000, 0x80, 45, 0],
]);
/** A bass note and a kick together, every 4 s. */
const SONG = songFile([
  [0, 0xc0, 33],
  ...Array.from({ length: 20 }, (_, bar) => [
    [bar * 4000, 0x90, 45, 100],
    [bar * 4000, 0x99, 36, 100],
    [bar * 4000 + 1000, 0x80, 45, 0],
  ]).flat(),
]);

/** Runs in the page, and notes when each tone is to start. */
function listen() {
  const { prototype } = globalThis.OscillatorNode;
  const { start } = prototype;
  globalThis.tones = [];
  prototype.start = function (atS) {
    globalThis.tones.push({ isBass: this.type === "sawtooth", atS });
    start.call(this, atS);
  };
}

describe("the Show page", () => {
  let browser, tutti, show;
  const count = async ({ card }, name) => Number(await card(name).locator("[data-count=played] dd").textContent());
  const song = ({ page }, title) => page.locator(".show-song-name", { hasText: title });
  const trim = ({ page }) => page.getByRole("textbox", { name: "MechBass trim" });

  before(async () => (browser = await launchChromium()));
  after(() => browser.close());
  beforeEach(async () => {
    tutti = await startTutti({ flows: bothTabs() });
    show = await openShow(browser, tutti.url, undefined, listen);
  });
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    await tutti.stop();
  });

  it("plays the demo on a moving stage, and fits a phone, a tablet and a desktop", async () => {
    const { page } = show;
    await song(show, "Plays as written").waitFor();
    await show.press("Play");
    for (const moving of [".show-struck", ".show-ringing", '.show-string:not([data-fret="0"])'])
      await page.waitForSelector(moving, { state: "attached" });
    await page.getByText(/\d+ of \d+ notes within ±10 ms/).waitFor();
    assert.match(await page.textContent(".show-legend"), /MechBass: simulated strikes.*Synth: send times only/s);
    await until(
      async () => Number(await page.getByRole("progressbar", { name: "song" }).getAttribute("aria-valuenow")) > 5,
      "progress",
    );
    mkdirSync(join(ROOT, "test", "output"), { recursive: true });
    for (const width of [360, 820, 1360]) {
      await page.setViewportSize({ width, height: 800 });
      await show.card("Opening hours").scrollIntoViewIfNeeded();
      const panic = await page.locator(".show-panic").boundingBox();
      assert.ok(panic.y >= 0 && panic.y < 200, `Panic has scrolled away at ${width} px`);
      assert.ok(await page.locator(".show").evaluate((all) => all.scrollWidth <= globalThis.innerWidth), `${width} px`);
      assert.equal((await page.locator(".show-buttons").boundingBox()).y, 0, `a gap above the buttons at ${width} px`);
      await page.screenshot({ path: join(ROOT, "test", "output", `show-${width}.png`) });
    }
    const titleBar = page.locator(".v-app-bar");
    await titleBar.evaluate(({ style }) => (style.position = "fixed"));
    assert.equal((await page.locator(".show-buttons").boundingBox()).y, (await titleBar.boundingBox()).height);
    assert.deepEqual(show.problems, []);
  });

  it("takes a song, shows its names as text, and refuses a broken or huge file", async () => {
    await show.upload("../a &amp; b.mid", NAMED_PART);
    await song(show, "a &amp; b").click();
    await show.page.getByRole("combobox", { name: `${NAME} channel 1,` }).selectOption("synth");
    await until(() => readFileSync(join(tutti.data, "show.json"), "utf8").includes('"synth"'), "the part to be saved");
    for (const [bytes, reason] of [
      [Buffer.from("not music"), /not a MIDI file/],
      [Buffer.alloc(5 * 2 ** 20), /no larger than 4 MB/],
    ]) {
      await show.upload(`${NAME}.mid`, bytes);
      await show.page.getByRole("alert").filter({ hasText: NAME }).filter({ hasText: reason }).waitFor();
    }
    assert.equal(await show.page.locator(".show img").count(), 0);
    assert.deepEqual(readdirSync(join(tutti.data, "songs")), ["a &amp; b.mid"]);
    await show.press("Remove");
    await until(async () => (await show.titles()).length === 1, "the song to go");
  });

  it("sounds bass and drum together, and far apart with compensation off", async () => {
    await show.upload("pairs.mid", SONG);
    await song(show, "pairs").click();
    await show.press("Play this now");
    const hears = (leastS, mostS) =>
      until(async () => {
        const tones = await show.page.evaluate(() => globalThis.tones);
        const gapsS = tones.flatMap((bass) =>
          tones.map((kick) => (bass.isBass && !kick.isBass ? kick.atS - bass.atS : NaN)),
        );
        return gapsS.some((gapS) => gapS > leastS && gapS < mostS);
      }, `a kick ${leastS} to ${mostS} s after the bass`);
    await hears(-0.1, 0.1);
    await show.flip("Compensation");
    await hears(1.5, 2.1);
  });

  it("keeps a panic's fault in sight, and a visitor on the keyboard until Attendant is held", async () => {
    const { page } = show;
    await show.press("Play");
    await until(async () => (await count(show, "MechBass")) > 0, "the bass");
    await show.press("Panic");
    await page.getByRole("alert").filter({ hasText: "hands are clear" }).waitFor();
    await page.setViewportSize({ width: 390, height: 700 });
    await show.card("Opening hours").scrollIntoViewIfNeeded();
    await page.getByRole("button", { name: "Panic was pressed" }).click();
    await page.locator(".show-fault-bar").waitFor({ state: "detached" });
    await show.press("Stop");

    await show.flip("Start and stop by the clock");
    await page.getByText("Still off").waitFor();
    assert.equal(await page.getByRole("switch", { name: "by the clock" }).isChecked(), false);

    await show.flip("Visitor mode");
    await page.getByRole("dialog").waitFor();
    await page.reload();
    const key = (name) => page.getByRole("button", { name, exact: true });
    assert.equal((await key("E1").boundingBox()).x, (await key("E2").boundingBox()).x, "each row is an octave");
    await key("G2").hover({ position: { x: 20, y: 150 } });
    await page.mouse.down();
    await key("A2").hover({ position: { x: 20, y: 150 } });
    assert.deepEqual(await page.locator(".show-keys [aria-pressed=true]").allInnerTexts(), ["A2"]);
    await page.mouse.up();
    await show.press("Attendant");
    await show.press("I'm done");
    assert.deepEqual(await page.getByRole("dialog").boundingBox(), { x: 0, y: 0, width: 390, height: 700 });
    assert.equal(await page.locator(".show-buttons").count(), 0);
    await page.getByRole("button", { name: "Attendant" }).hover();
    await page.mouse.down();
    await page.locator(".show-buttons").waitFor();
    await page.mouse.up();
    assert.deepEqual(show.problems, []);
  });

  it("shows two browsers the same, and catches up one that was cut off", async () => {
    const other = await openShow(browser, tutti.url);
    await show.press("Play");
    await other.inPhase("playing");
    await other.press("More: MechBass trim");
    await until(async () => (await trim(show).inputValue()) === "1", "the trim");
    await other.page.context().setOffline(true);
    await other.page.getByText("lost touch").waitFor({ timeout: 60_000 });
    await show.upload("second.mid", SONG);
    await show.press("Move up second");
    await show.press("Pause");
    await other.page.context().setOffline(false);
    await other.inPhase("paused");
    assert.deepEqual(await other.titles(), ["second", "Carriage Return (demo)"]);
  });

  it("comes back from a kill with its setlist and trims, and resumes", async () => {
    await show.flip("Resume after a power cut");
    await trim(show).fill("-7");
    await trim(show).press("Enter");
    await show.upload("kept.mid", SONG);
    await song(show, "kept").waitFor();
    await show.press("Play");
    await show.inPhase("playing");
    await tutti.stop("SIGKILL");
    await show.inPhase("offline");
    tutti = await startTutti({ data: tutti.data });
    const again = await openShow(browser, tutti.url);
    assert.deepEqual(
      [await again.titles(), await trim(again).inputValue()],
      [["Carriage Return (demo)", "kept"], "-7"],
    );
    await again.inPhase("playing");
  });
});
