/** Four channels of 24-bit audio through audio-capture and onset-extract in Node-RED, against SciPy and NumPy. */
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { median } = require("../../dist/lib/base/numbers");
const { startTutti, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { coupled, events, noisy, pulses, scaled, times, wav } = require("../support/signals");

const [MINUTES, ROUNDS] = [5, 3];
/** The recording is this much, over and over. */
const LOOP_MS = 10_000;
/** Debian's, which has python3-scipy. */
const PYTHON = "/usr/bin/python3";

/** Each loop begins and ends with a short rest. */
const every = (intervalMs, lagMs) => times((LOOP_MS - 500) / intervalMs, (i) => 100 + lagMs + i * (intervalMs + 0.001));

function triggers(lagMs, widthMs) {
  const spans = every(5, lagMs).map((on) => [on, on + widthMs]);
  return { method: "edge", count: spans.length, x: coupled(pulses(spans, LOOP_MS), 10) };
}

function notes(method, lagMs, hz) {
  const atMs = every(250, lagMs);
  const tone = (ms) => Math.sin((2 * Math.PI * hz * ms) / 1000) * Math.exp(-ms / 40);
  return { method, count: atMs.length, x: events(atMs, LOOP_MS, tone, { afterMs: 240 }) };
}

const TAKES = {
  "two channels of triggers every 5 ms, two of audio": () => [
    ...[triggers(0, 0.05), triggers(0.35, 0.64)],
    ...[notes("audio", 6, 440), notes("peak", 8, 1000)],
  ],
  "triggers every 5 ms on all four channels": () => times(4, (i) => triggers(0.35 * i, i === 0 ? 0.05 : 0.64)),
};

function save(path, channels, loops) {
  const samples = channels.map(({ x }, seed) => noisy(scaled(x, 0.5), 0.0003, seed));
  const loopBytes = 3 * channels.length * samples[0].length;
  const first = wav(samples, { dataSize: loops * loopBytes });
  first.writeUInt32LE(first.length - 8 + (loops - 1) * loopBytes, 4);
  writeFileSync(path, first);
  for (let loop = 1; loop < loops; loop++) appendFileSync(path, first.subarray(-loopBytes));
}

/** Each run has a new Node-RED, so the start of its worker thread counts, and no memory is left from another. */
async function inNodeRed(path, channels, loops) {
  const data = scratchFolder();
  const result = join(data, "result.json");
  writeFileSync(join(data, "settings.js"), `exports.nodesDir = ${JSON.stringify(join(__dirname, "nodes"))};`);
  const tracks = channels.map(({ method }, i) => ({ name: `track ${i + 1}`, channel: i + 1, method }));
  const row = [
    { type: "inject", props: [{ p: "filename", v: path, vt: "str" }] },
    { type: "bench-gauge", place: "start" },
    { type: "audio-capture" },
    { type: "onset-extract", tracks },
    { type: "bench-gauge", place: "extracted" },
    { type: "onset-pair", preset: "schultz" },
    { type: "bench-gauge", place: "paired", result },
  ].map((node, i, all) => ({ id: `n${i}`, z: "tab", ...node, wires: i + 1 < all.length ? [[`n${i + 1}`]] : [] }));
  const failures = { id: "catch", z: "tab", type: "catch", wires: [[row.at(-1).id]] };
  const tutti = await startTutti({ data, flows: [{ id: "tab", type: "tab" }, ...row, failures] });
  try {
    await sleep(1000);
    await tutti.click(row[0].id);
    await until(() => existsSync(result), "the analysis", 300_000);
  } finally {
    await tutti.stop();
  }
  const figures = JSON.parse(readFileSync(result, "utf8"));
  assert.equal(figures.error, undefined, figures.error);
  const counts = channels.map(({ count }) => count * loops);
  assert.deepEqual([figures.extracted.counts, figures.paired.paired], [counts, [counts[1]]]);
  return figures;
}

function inPython(path) {
  try {
    return JSON.parse(execFileSync(PYTHON, [join(__dirname, "analysis.py"), path], { encoding: "utf8" }));
  } catch (error) {
    throw new Error("The peer did not run. It needs SciPy. On Debian: apt install python3-scipy", { cause: error });
  }
}

const middle = (runs, figure) => median(runs.map(figure));

function judgeLoad(verdict, minutes, runs) {
  const worst = (figure) => Math.max(...runs.map(figure)).toFixed(0);
  const growthMb = worst(({ extracted }) => extracted.growthMb);
  verdict(Number(growthMb) < 100, `memory grows by ${growthMb} MB for ${minutes} minutes; the target is under 100`);
  console.log(
    `    With pairing: ${middle(runs, ({ paired }) => paired.wallMs).toFixed(0)} ms, ${worst(({ paired }) => paired.growthMb)} MB,`,
    `and Node-RED's event loop stalls for ${worst(({ stallMs }) => stallMs)} ms at most.`,
  );
}

module.exports = async function benchAnalysis(verdict) {
  const path = join(scratchFolder(), "take.wav");
  const loops = (MINUTES * 60_000) / LOOP_MS;
  for (const [title, make] of Object.entries(TAKES)) {
    console.log(`\n${MINUTES} minutes at 44.1 kHz and 24 bits: ${title}. Times are medians of ${ROUNDS}.`);
    const channels = make();
    save(path, channels, loops);
    const [ours, theirs] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      theirs.push(inPython(path));
      ours.push(await inNodeRed(path, channels, loops));
    }
    assert.equal(theirs[0].counts[1], channels[1].count * loops);
    const compared = (key) => {
      const [own, peer] = [middle(ours, ({ extracted }) => extracted[key]), middle(theirs, (run) => run[key])];
      const text = `${own.toFixed(0)} ms against SciPy's ${peer.toFixed(0)}, ${(peer / own).toFixed(2)} times as fast`;
      return { ratio: peer / own, text };
    };
    verdict(compared("wallMs").ratio >= 1.5, `${compared("wallMs").text}; the target is 1.5`);
    console.log(`    In processor time, over all threads: ${compared("cpuMs").text}.`);
    judgeLoad(verdict, MINUTES, ours);

    save(path, channels, 10 * loops);
    judgeLoad(verdict, 10 * MINUTES, [await inNodeRed(path, channels, 10 * loops)]);
    rmSync(path);
  }
};
