/** Runs benchmarks, each in a process of its own, and tells a missed target from a benchmark that is broken. */
const { fork } = require("node:child_process");
const { once } = require("node:events");

const EXIT_CODES = { met: 0, missed: 1, broken: 2 };

/** In the benchmark's process. A figure that is not a number was never measured, so it neither meets nor misses. */
async function measure(file) {
  const counts = { met: 0, missed: 0 };
  await require(file)((met, text) => {
    if (/\b(NaN|undefined)\b/.test(text)) throw new Error(`A figure was not measured: ${text}`);
    console.log(`  ${met ? "met" : "MISSED"}: ${text}`);
    counts[met ? "met" : "missed"]++;
  });
  process.send({ counts });
}

/** It exits even if the benchmark has left a timer or a socket open. */
function giveUp(error) {
  console.error(error);
  process.send({ fault: String(error?.message ?? error).split("\n")[0] }, () => process.exit(1));
}

async function outcomeOf(file) {
  const child = fork(__filename, [file]);
  const said = {};
  child.on("message", (message) => Object.assign(said, message));
  const [code, signal] = await once(child, "close");
  const broken = (why) => ({ outcome: "broken", text: `BROKEN: ${why}` });
  if (said.fault) return broken(said.fault);
  if (code !== 0) return broken(`Its process ended with ${signal ?? `code ${code}`}.`);
  if (!said.counts) return broken("It stopped before its end.");
  const { met, missed } = said.counts;
  if (met + missed === 0) return broken("It judged no target.");
  if (missed > 0) return { outcome: "missed", text: `MISSED ${missed} of ${met + missed}` };
  return { outcome: "met", text: `met ${met} of ${met}` };
}

/** `files` has each benchmark's file by its name. One that breaks does not stop the rest. Gives the exit code. */
async function runBenchmarks(files) {
  const results = [];
  for (const [name, file] of Object.entries(files)) results.push({ name, ...(await outcomeOf(file)) });
  console.log("\nTargets");
  for (const { name, text } of results) console.log(`  ${name}: ${text}`);
  const namesOf = (kind) => results.flatMap(({ name, outcome }) => (outcome === kind ? name : [])).join(", ");
  if (namesOf("missed")) console.log(`Measured, but short of a target: ${namesOf("missed")}.`);
  if (namesOf("broken"))
    console.log(`Broken, so their targets are not known to be met or missed: ${namesOf("broken")}.`);
  return Math.max(...results.map(({ outcome }) => EXIT_CODES[outcome]));
}

if (require.main === module) {
  process.on("uncaughtException", giveUp);
  measure(process.argv[2]).catch(giveUp);
}

module.exports = { EXIT_CODES, runBenchmarks };
