// Runs every benchmark, or those named: npm run bench -- idle. It needs Linux and socat.
// It exits with 0 if every target is met, 1 if one is missed, and 2 if a benchmark is broken or unknown.
const { cpus } = require("node:os");
const { join } = require("node:path");
const { EXIT_CODES, runBenchmarks } = require("./outcomes");

/** Each is a file here that exports `async (verdict) => {}`, and calls `verdict(isMet, text)` for each target. */
const BENCHMARKS = [
  "analysis",
  "busy",
  "dashboard",
  "delay",
  "drift",
  "hearing",
  "idle",
  "keys",
  "listening",
  "load",
  "mixed-model",
  "network",
  "onsets",
  "python",
  "planner",
  "soak",
  "thru",
  "week",
  "song",
  "startup",
];

async function main(names) {
  const unknown = names.find((name) => !BENCHMARKS.includes(name));
  if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${BENCHMARKS.join(", ")}.`);
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
  const chosen = names.length > 0 ? names : BENCHMARKS;
  process.exitCode = await runBenchmarks(Object.fromEntries(chosen.map((name) => [name, join(__dirname, name)])));
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = EXIT_CODES.broken;
});
