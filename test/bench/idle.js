/** The processor time that the ensemble takes while nothing plays. */
const { setTimeout: sleep } = require("node:timers/promises");
const { childrenOf, startTutti } = require("../support/processes");
const { busyMs } = require("./node-red");

// V8 collects the garbage of start-up once, 20 to 60 s in. A short watch would catch that in some runs only.
const [SETTLE_MS, WATCH_MS] = [10_000, 120_000];

module.exports = async function benchIdle(verdict) {
  const tutti = await startTutti();
  try {
    await sleep(SETTLE_MS);
    const pids = [tutti.child.pid, ...childrenOf(tutti.child.pid)];
    const before = pids.map(busyMs);
    await sleep(WATCH_MS);
    const [nodeRed, io] = pids.map((pid, index) => (100 * (busyMs(pid) - before[index])) / WATCH_MS);
    console.log("\nThe ensemble, idle");
    verdict(
      nodeRed + io < 1,
      `Node-RED takes ${nodeRed.toFixed(3)}% of a core and the I/O process ${io.toFixed(3)}%; the target is 1% together`,
    );
  } finally {
    await tutti.stop();
  }
};
