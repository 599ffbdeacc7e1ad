/** A pseudo-terminal called "line" in a folder, whose notes are timed from another process. */
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");

async function startReader(folder, notes) {
  // With nofork, the reader holds the pseudo-terminal's master itself, and socat relays nothing.
  const reader = spawn("socat", ["pty,raw,echo=0,link=line", 'system:exec \\"$NODE\\" \\"$READER\\",nofork'], {
    cwd: folder,
    env: { ...process.env, NOTES: notes, NODE: process.execPath, READER: join(__dirname, "reader.js") },
    stdio: "inherit",
  });
  await once(reader, "spawn").catch(() => Promise.reject(new Error("The benchmark needs socat.")));
  return reader;
}

/** How far each note arrived from `delayMs` after its origin. */
function errorsMs(folder, delayMs) {
  const read = (name) => JSON.parse(readFileSync(join(folder, name)));
  const arrivalsMs = read("arrivals.json");
  return read("origins.json").map((originMs, number) => {
    if (typeof arrivalsMs[number] !== "number") throw new Error(`Note ${number} was lost.`);
    return Math.abs(arrivalsMs[number] - originMs - delayMs);
  });
}

function spread(errors) {
  const sorted = errors.toSorted((a, b) => a - b);
  const at = (share) => sorted[Math.ceil(share * sorted.length) - 1];
  return { median: at(0.5), p95: at(0.95), p99: at(0.99), worst: at(1) };
}

function printSpreads(rows) {
  console.log(`  ${"".padEnd(32)}  median     p95     p99   worst`);
  for (const { name, median, p95, p99, worst } of rows) {
    console.log(`  ${name.padEnd(32)}${[median, p95, p99, worst].map((ms) => ms.toFixed(3).padStart(8)).join("")}`);
  }
}

module.exports = { startReader, errorsMs, spread, printSpreads };
