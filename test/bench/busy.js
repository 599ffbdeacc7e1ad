/** Notes that reach the I/O process a second early, while eight other programs want the cores. */
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { FIFO_PRIORITY } = require("../../dist/lib/ports/io/priority");
const { end, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { errorsMs, printSpreads, spread, startReader } = require("./line");
const { startBench } = require("./node-red");
const { DELAY_MS } = require("./notes");
const { canBeRealTime, NO_PRIVILEGE } = require("../support/privilege");

const [ROUNDS, NOTES, PROGRAMS, EARLY_MS, TARGET] = [3, 500, 8, 1000, 2];

const flowIn = (folder) => [
  { id: "source", type: "bench-source", folder, count: NOTES, wires: [["delay"]] },
  { id: "delay", type: "delay-to-total", mode: "fixed", durationMs: EARLY_MS, wires: [["out"]] },
  { id: "out", type: "midi-out", port: "port", wires: [] },
  { id: "port", type: "midi-port", kind: "serial", address: join(folder, "line") },
];

const tutti = (through) => ({ delayMs: EARLY_MS, start: (folder) => startBench(folder, flowIn(folder), { through }) });

const floor = (through) => ({
  delayMs: DELAY_MS,
  async start(folder) {
    const [command, ...args] = [...through, process.execPath, join(__dirname, "floor.js"), folder, NOTES];
    const child = spawn(command, args, { stdio: "inherit" });
    await once(child, "spawn");
    return { stop: () => end(child) };
  },
});

/** In a session of its own, as a program from a desktop or a service is. It ends by itself if the benchmark dies. */
const busyProgram = () =>
  spawn("timeout", ["20", "sh", "-c", "while :; do :; done"], { detached: true, stdio: "ignore" });

async function round({ start, delayMs }) {
  const folder = scratchFolder();
  const has = (name) => existsSync(join(folder, name));
  const children = [await startReader(folder, NOTES)];
  let contender;
  try {
    await until(() => has("listening"), "the reader");
    contender = await start(folder);
    children.push(...Array.from({ length: PROGRAMS }, busyProgram));
    await until(() => has("origins.json") && has("arrivals.json"), "every note to arrive", 19_000);
  } finally {
    await Promise.all(children.map((child) => end(child)));
    await contender?.stop();
  }
  return errorsMs(folder, delayMs);
}

module.exports = async function benchBusy(verdict) {
  if (!canBeRealTime())
    throw new Error("This benchmark needs real-time priority. Run it as root, or see tutti doctor.");
  const contenders = Object.entries({
    Tutti: tutti([]),
    "real-time loop (floor)": floor(["chrt", "--fifo", FIFO_PRIORITY]),
    "Tutti, no privilege": tutti(NO_PRIVILEGE),
    "plain loop, no privilege": floor(NO_PRIVILEGE),
  }).map(([name, contender]) => ({ name, ...contender, errors: [] }));
  // They take turns, so that a noisy minute falls on all.
  for (let n = 0; n < ROUNDS; n++) for (const one of contenders) one.errors.push(...(await round(one)));
  console.log(`\nBeside ${PROGRAMS} busy programs: error of ${ROUNDS * NOTES} notes, in ms`);
  const rows = contenders.map(({ name, errors }) => ({ name, ...spread(errors) }));
  printSpreads(rows);
  const [best, plain] = [rows[0].p95 / rows[1].p95, rows[2].p99 / rows[3].p99];
  verdict(best <= TARGET, `the p95 is ${best.toFixed(2)} times the floor's; the target is ${TARGET}`);
  verdict(
    plain <= TARGET,
    `with no privilege, the p99 is ${plain.toFixed(2)} times the plain loop's; the target is ${TARGET}`,
  );
};
