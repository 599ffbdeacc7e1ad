const assert = require("node:assert/strict");
const { mkdirSync } = require("node:fs");
const { join } = require("node:path");
const { listeningProcess } = require("../../dist/lib/app/show/listening/process");
const { eventLoopClock } = require("../../dist/lib/base/time/clock");
const { launchChromium } = require("../support/browser");
const { ROOT, startTutti, until } = require("../support/processes");
const { bothTabs, openShow } = require("../support/show");
const { soundCard } = require("../support/sound-card");

describe("the Show's listening, in real time", () => {
  it("pulls a worn simulated robot back, and shows that on the page", async () => {
    const [tutti, browser] = [await startTutti({ flows: bothTabs({ listens: true }) }), await launchChromium()];
    try {
      const { page, press, card, problems } = await openShow(browser, tutti.url);
      const bass = card("Listening").getByRole("listitem", { name: "MechBass" });
      await press("Play");
      await bass.getByText("In time").waitFor({ timeout: 60_000 });
      await bass.getByRole("button", { name: "Wear it out" }).click();
      await page.getByText("MechBass: heard by a simulated microphone").waitFor();
      await bass.getByText(/sent \d+ ms sooner/).waitFor({ timeout: 60_000 });
      mkdirSync(join(ROOT, "test", "output"), { recursive: true });
      await page.screenshot({ path: join(ROOT, "test", "output", "listening.png"), fullPage: true });
      assert.deepEqual(problems, []);
    } finally {
      await browser.close();
      await tutti.stop();
    }
  });

  it("hears the chosen input of an ALSA card from its own process", async () => {
    const gapFrames = 19_200;
    const tone = (frame) => 0.3 * Math.exp(-frame / 2400) * Math.sin((2 * Math.PI * 880 * frame) / 48_000);
    const card = soundCard({ channels: 2, seconds: 20, sample: (frame, input) => input * tone(frame % gapFrames) });
    const [reports, before] = [[], { ...process.env }];
    Object.assign(process.env, card.env);
    const link = listeningProcess((report) => reports.push(report));
    process.env = before;
    try {
      const source = { kind: "live", card: { input: "rig", output: "" }, input: 1 };
      link.request({ type: "start", source, members: [{ id: "bell", isPitched: true }], passageMs: 2000 });
      await until(() => reports.length > 0, "the card to open");
      assert.deepEqual(reports[0], { type: "ready" });
      const startMs = eventLoopClock.nowMs();
      const notes = Array.from({ length: 10 }, (_, beat) => {
        const meantMs = startMs + 1200 + 400 * beat;
        return { member: "bell", note: 81, velocity: 100, predictedMs: meantMs, meantMs, shiftMs: 0 };
      });
      link.request({ type: "batch", notes, actions: [] });
      const heard = () => reports.flatMap((report) => report.notes ?? []);
      await until(() => heard().length === notes.length, "every note's answer");
      assert.deepEqual([...new Set(heard().map(({ outcome }) => outcome))], ["heard"]);
    } finally {
      link.close();
    }
  });
});
