/** The Show plays to a pseudo-terminal and both simulated robots, alone, with three browsers watching, and while it listens. */
const { existsSync, mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { DRUMBOT_LATENCY_MS } = require("../../dist/lib/profiles/drum-kit");
const { launchChromium } = require("../support/browser");
const { songFile } = require("../support/midi");
const { end, startTutti, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { bothTabs, openShow } = require("../support/show");
const { errorsMs, printSpreads, spread, startReader } = require("./line");
const { bytesOf, gapsMs } = require("./notes");

const [ROUNDS, NOTES, WATCHERS, TARGET] = [2, 1000, 3, 2];
/** Less than this is no later. A note takes 1 ms to cross a MIDI cable. */
const SAME_MS = { median: 0.1, p99: 1 };

/** Numbered notes for the synth, over bass and drums that keep the stage moving. */
function song() {
  let atMs = 0;
  const timed = gapsMs(NOTES).map((gapMs, number) => [Math.round((atMs += gapMs)), ...bytesOf(number)]);
  const beats = Array.from({ length: Math.floor(atMs / 300) }, (_, beat) => [
    [beat * 300, 0x91, [33, 45, 40, 43][beat % 4], 100],
    [beat * 300 + 200, 0x81, [33, 45, 40, 43][beat % 4], 0],
    [beat * 300, 0x99, beat % 2 ? 38 : 36, 100],
  ]);
  return songFile([[0, 0xc1, 33], ...timed, ...beats.flat()]);
}

function flowsIn(folder, listens) {
  const nodes = bothTabs({ listens });
  const show = nodes.find(({ type }) => type === "show-control");
  Object.assign(
    nodes.find(({ name }) => name === "Synth port"),
    { kind: "serial", address: join(folder, "line") },
  );
  nodes.find(({ key }) => key === "synth").wires[0].push("origins");
  const onTab = { z: show.z, x: 0, y: 0 };
  const button = (topic) => ({
    ...onTab,
    id: topic,
    type: "inject",
    props: [{ p: "payload" }, { p: "topic", vt: "str" }],
    topic,
    payload: '{"file":"timed.mid"}',
    payloadType: "json",
    wires: [[show.id]],
  });
  const origins = {
    ...onTab,
    z: nodes.find(({ key }) => key === "synth").z,
    id: "origins",
    type: "bench-origins",
    folder,
    count: NOTES,
    wires: [],
  };
  return [...nodes, origins, ...["add", "choose", "play"].map(button)];
}

async function round(watchers, listens = false) {
  const folder = scratchFolder();
  const has = (name) => existsSync(join(folder, name));
  const reader = await startReader(folder, NOTES);
  let tutti, browser;
  try {
    await until(() => has("listening"), "the reader");
    mkdirSync(join(folder, "songs"));
    writeFileSync(join(folder, "songs", "timed.mid"), song());
    writeFileSync(join(folder, "settings.js"), `exports.nodesDir = ${JSON.stringify(join(__dirname, "nodes"))};`);
    tutti = await startTutti({ flows: flowsIn(folder, listens), data: folder });
    for (const button of ["add", "choose"]) await tutti.click(button);
    browser = watchers > 0 ? await launchChromium() : undefined;
    const screens = await Promise.all(Array.from({ length: watchers }, () => openShow(browser, tutti.url)));
    for (const { flip } of screens) await flip("Simulated sound");
    await tutti.click("play");
    await until(() => has("origins.json") && has("arrivals.json"), "every note to arrive");
    if (listens) {
      // Only now, so that no browser competes. A listener that had heard nothing would have cost nothing.
      browser = await launchChromium();
      await (await openShow(browser, tutti.url)).page.getByText("MechBass: heard").waitFor();
    }
    // A browser that had lost the show would have cost it nothing.
    for (const { card } of screens) await card("Synth").getByText(String(NOTES), { exact: true }).first().waitFor();
  } finally {
    await tutti?.stop();
    await browser?.close();
    await end(reader);
  }
  return errorsMs(folder, DRUMBOT_LATENCY_MS);
}

module.exports = async function benchDashboard(verdict) {
  const [alone, watched, listened] = [[], [], []];
  // They take turns, so that a noisy minute falls on both.
  for (let n = 0; n < ROUNDS; n++) {
    alone.push(...(await round(0)));
    watched.push(...(await round(WATCHERS)));
    listened.push(...(await round(0, true)));
  }
  console.log(`\nThe Show, with its browsers on this computer: error of ${ROUNDS * NOTES} notes, in ms`);
  printSpreads([
    { name: "no browser", ...spread(alone) },
    { name: `${WATCHERS} browsers competing`, ...spread(watched) },
    { name: "no browser, listening", ...spread(listened) },
  ]);
  const ratio = spread(watched).p99 / spread(alone).p99;
  verdict(ratio <= TARGET, `the p99 is ${ratio.toFixed(2)} times that with none; the target is ${TARGET}`);
  const [medianMs, p99Ms] = ["median", "p99"].map((figure) => spread(listened)[figure] - spread(alone)[figure]);
  verdict(
    medianMs <= SAME_MS.median && p99Ms <= SAME_MS.p99,
    `listening adds ${medianMs.toFixed(2)} ms to the median and ${p99Ms.toFixed(2)} to the p99; the limits are ${SAME_MS.median} and ${SAME_MS.p99}`,
  );
};
