/** What the Show's listening costs: its share of a core, and its memory over a simulated day. */
const { readFileSync } = require("node:fs");
const { setFlagsFromString } = require("node:v8");
const { runInNewContext } = require("node:vm");
const { chainOf, keyed } = require("../support/band");
const { listenedShow, talk, trio, trioSong } = require("../support/listened-show");
const { VirtualFlow } = require("../support/virtual-flow");
const { growth } = require("./gallery");

const DENSE = "/usr/share/games/openttd/baseset/openmsx/keep_on_rolling.mid";
const [TIMED_MS, MOST_SHARE] = [120_000, 0.25];
/** The microphone stays open all day, and a song plays every 20 minutes. */
const [DAY_MS, SAMPLES, REST_SECONDS] = [86_400_000, 72, 1146];

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

async function start(band, options) {
  const show = await listenedShow((nodes, own) => new VirtualFlow().load(nodes, own), band, options);
  await show.ask("play");
  await show.flow.finishWork();
  return show;
}

async function coreShare(band, song) {
  const { flow, gallery } = await start(band, { song, sampleRate: 48_000 });
  gallery.noise = talk(0.004);
  await flow.advance(TIMED_MS);
  await flow.unload();
  return gallery.listenedMs / TIMED_MS;
}

/** The whole show is in this process, so what the test itself has gathered is thrown away first. */
async function memoryOverADay() {
  const show = await start(trio(), { song: trioSong(), sampleRate: 8000 });
  const { flow, gallery } = show;
  await show.ask("set", { restSeconds: REST_SECONDS });
  const samples = [];
  let heard = 0;
  while (samples.length < SAMPLES) {
    await flow.advance(DAY_MS / SAMPLES);
    heard += show.heard().length;
    for (const gathered of [flow.received("page"), flow.warnings, ...Object.values(flow.wires)]) gathered.length = 0;
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    samples.push((heapUsed + arrayBuffers) / 1e6);
  }
  await flow.unload();
  console.log(`\nA simulated day at 8 kHz: ${heard} notes timed, in ${gallery.streams} unbroken stream`);
  return growth(samples);
}

module.exports = async function benchListening(verdict) {
  const five = [...trio(), ...["piano", "drum-box"].flatMap((name) => chainOf(name, keyed(name), name))];
  console.log("\nListening at 48 kHz, while visitors talk");
  for (const [name, band, song] of [
    ["three robots", trio(), trioSong()],
    ["five robots in a dense song", five, readFileSync(DENSE)],
  ]) {
    const share = await coreShare(band, song);
    verdict(
      share < MOST_SHARE,
      `${name} take ${(100 * share).toFixed(1)}% of a core; the limit is ${100 * MOST_SHARE}%`,
    );
  }
  const { isFlat, text } = await memoryOverADay();
  verdict(isFlat, `memory went from ${text}; it may grow by 5%`);
};
