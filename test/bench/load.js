/** Sixteen instruments, each played from its own keyboard at 1,000 messages a second. */
const { spawn } = require("node:child_process");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { childrenOf, end } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { bandFlow, startBand } = require("./band");
const { printSpreads, spread } = require("./line");
const { busyMs, startBench } = require("./node-red");

const BAND = { count: 16, perSecond: 1000, seconds: 15, delayMs: 200 };
const TARGET = 10;

const CONTENDERS = {
  Tutti: (folder) => startBench(folder, bandFlow(folder, BAND)),
  "read, wait and write (floor)"(folder) {
    const args = [join(__dirname, "load-floor.py"), folder, BAND.count, BAND.delayMs];
    const child = spawn("python3", args, { stdio: "inherit" });
    return { child, stop: () => end(child) };
  },
};

async function round(start) {
  const folder = scratchFolder();
  const band = await startBand(folder, BAND);
  let contender;
  try {
    contender = await start(folder);
    await sleep(2000);
    const pids = [contender.child.pid, ...childrenOf(contender.child.pid)];
    const before = pids.map(busyMs);
    const result = await band.play();
    return { ...result, cores: pids.map((pid, index) => (busyMs(pid) - before[index]) / BAND.seconds / 1000) };
  } finally {
    await contender?.stop();
    await band.stop();
  }
}

module.exports = async function benchLoad(verdict) {
  const rows = [];
  for (const [name, start] of Object.entries(CONTENDERS)) {
    const { errorsMs, ...counts } = await round(start);
    rows.push({ name, ...counts, ...spread(errorsMs) });
  }
  console.log(`\n${BAND.count} instruments at ${BAND.perSecond} messages a second, for ${BAND.seconds} s: error in ms`);
  printSpreads(rows);
  const [{ sent, heard, wrong, cores, p99, warmP99Ms }, floor] = rows;
  console.log(
    `  After the first two seconds, the p99 is ${warmP99Ms.toFixed(2)}, and the floor's ${floor.warmP99Ms.toFixed(2)}`,
  );
  const [nodeRed, io, least] = [...cores, ...floor.cores].map((share) => share.toFixed(2));
  console.log(`  Node-RED took ${nodeRed} of a core, the I/O process ${io} and the floor ${least}`);
  verdict(heard === sent && wrong === 0, `${sent - heard} of ${sent} lost, ${wrong} out of turn`);
  const ratio = p99 / floor.p99;
  verdict(ratio <= TARGET, `the p99 is ${ratio.toFixed(1)} times the floor's; the target is ${TARGET}`);
};
