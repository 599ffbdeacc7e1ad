/** The processor time that the ensemble takes while nothing plays. */
const { readdirSync, readFileSync } = require("node:fs");
const { getPriority } = require("node:os");
const { setTimeout: sleep } = require("node:timers/promises");
const { childrenOf, startTutti } = require("../support/processes");

// V8 collects the garbage of start-up once, some 20 s in, which is not idling.
const [SETTLE_MS, WATCH_MS] = [35_000, 30_000];

function busyMs(pid) {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) =>
    parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, "utf8")),
  );
  return nanoseconds.reduce((sum, ns) => sum + ns) / 1e6;
}

module.exports = async function benchIdle(verdict) {
  const tutti = await startTutti();
  try {
    await sleep(SETTLE_MS);
    const pids = [tutti.child.pid, ...childrenOf(tutti.child.pid)];
    const before = pids.map(busyMs);
    await sleep(WATCH_MS);
    const [nodeRed, io] = pids.map((pid, index) => (100 * (busyMs(pid) - before[index])) / WATCH_MS);
    console.log(`\nThe ensemble, idle. The I/O process was given niceness ${getPriority(pids[1])}.`);
    verdict(
      nodeRed + io < 1,
      `Node-RED takes ${nodeRed.toFixed(3)}% of a core and the I/O process ${io.toFixed(3)}%; the target is 1% together`,
    );
  } finally {
    await tutti.stop();
  }
};
