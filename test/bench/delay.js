/** Notes through a 200 ms delay to a pseudo-terminal, timed from another process. */
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { end, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { errorsMs, printSpreads, spread, startReader } = require("./line");
const { startBench } = require("./node-red");
const { DELAY_MS } = require("./notes");

const [ROUNDS, NOTES] = [4, 500];

const source = (folder) => ({ id: "source", type: "bench-source", folder, count: NOTES, wires: [["delay"]] });
const tuttiFlow = (folder) => [
  source(folder),
  { id: "delay", type: "delay-to-total", mode: "fixed", durationMs: DELAY_MS, wires: [["out"]] },
  { id: "out", type: "midi-out", port: "port", wires: [] },
  { id: "port", type: "midi-port", kind: "serial", address: join(folder, "line") },
];
const coreFlow = (folder) => [
  source(folder),
  { id: "delay", type: "delay", pauseType: "delay", timeout: DELAY_MS, timeoutUnits: "milliseconds", wires: [["out"]] },
  { id: "out", type: "bench-write", folder, wires: [] },
];

const CONTENDERS = [
  { name: "Tutti", flow: tuttiFlow },
  { name: "Tutti, high priority", flow: tuttiFlow, env: { TUTTI_PRIORITY: "high" } },
  { name: "Tutti, normal priority", flow: tuttiFlow, env: { TUTTI_PRIORITY: "normal" } },
  { name: "core delay node", flow: coreFlow },
  { name: "sleep and write (floor)", flow: () => [], isFloor: true },
];

/** Gives each note's error in ms. The floor runs beside the same Node-RED, so it meets the same load. */
async function round({ flow, env, isFloor }, stalled) {
  const folder = scratchFolder();
  const file = (name) => join(folder, name);
  const reader = await startReader(folder, NOTES);
  let tutti;
  try {
    await until(() => existsSync(file("listening")), "the reader");
    const nodes = [...flow(folder), ...(stalled ? [{ id: "stall", type: "bench-stall", wires: [] }] : [])];
    tutti = await startBench(folder, nodes, { env });
    if (isFloor) {
      await sleep(1500);
      await once(spawn(process.execPath, [join(__dirname, "floor.js"), folder, NOTES], { stdio: "inherit" }), "exit");
    }
    await until(() => existsSync(file("origins.json")) && existsSync(file("arrivals.json")), "every note to arrive");
  } finally {
    await tutti?.stop();
    await end(reader);
  }
  return errorsMs(folder, DELAY_MS);
}

async function measure(stalled) {
  const errors = CONTENDERS.map(() => []);
  // The contenders take turns, so that a noisy minute falls on all of them.
  for (let n = 0; n < ROUNDS; n++) {
    for (const [index, contender] of CONTENDERS.entries()) errors[index].push(...(await round(contender, stalled)));
  }
  return CONTENDERS.map(({ name }, index) => ({ name, ...spread(errors[index]) }));
}

module.exports = async function benchDelay(verdict) {
  for (const [stalled, figure, divisor] of [
    [false, "median", 3],
    [true, "p99", 50],
  ]) {
    console.log(
      `\n${stalled ? "Flow stalled 50 ms in every 250" : "Flow idle"}: error of ${ROUNDS * NOTES} notes, in ms`,
    );
    const rows = await measure(stalled);
    printSpreads(rows);
    const [core, floor] = rows.slice(-2);
    for (const row of rows.slice(0, -2)) {
      const [ofCore, ofFloor] = [core[figure] / row[figure], row.p99 / floor.p99];
      verdict(
        ofCore >= divisor,
        `${row.name}: the ${figure} is 1/${ofCore.toFixed(1)} of the core node's; the target is 1/${divisor}`,
      );
      verdict(ofFloor <= 2, `${row.name}: the p99 is ${ofFloor.toFixed(2)} times the floor's; the target is 2`);
    }
  }
};
