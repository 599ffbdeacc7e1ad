// Runs commands side by side, and prints each one's output in one piece when it ends.
import { spawn } from "node:child_process";
import { constants } from "node:os";

/** @typedef {{ name: string, command: string[] }} Job */
/** @typedef {{ jobs: Job[], atOnce: number }} Stage */
/** @typedef {{ name: string, seconds: number, output: string, failure: string | undefined }} Result */

/** A process that a job has left behind may hold its output open for ever. */
const OUTPUT_WAIT_MS = 5000;
const REPEATED_LINES = 60;

/** @type {Set<() => void>} */
const interrupters = new Set();

/** @type {(seconds: number) => string} */
const minutesAndSeconds = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

/** @type {(startMs: number) => number} */
const secondsSince = (startMs) => Math.round((performance.now() - startMs) / 1000);

/** @type {(result: Result) => string} */
const headline = ({ name, seconds, failure }) =>
  `${minutesAndSeconds(seconds)} ${name}: ${failure ? `FAILED (${failure})` : "passed"}`;

/** @type {(job: Job) => Promise<Result>} */
async function runJob({ name, command: [program = "", ...args] }) {
  const startMs = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
  const streams = [child.stdout, child.stderr];
  let output = "";
  for (const stream of streams) stream.setEncoding("utf8").on("data", (text) => (output += text));
  child.on("exit", () => setTimeout(() => streams.forEach((stream) => stream.destroy()), OUTPUT_WAIT_MS).unref());
  const interrupt = () => {
    console.log(`\n=== ${name}: INTERRUPTED\n${output}`);
    child.kill();
  };
  interrupters.add(interrupt);
  /** @type {string | undefined} */
  const failure = await new Promise((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.on("close", (code, signal) => resolve(code === 0 ? undefined : (signal ?? `exit code ${code}`)));
  });
  interrupters.delete(interrupt);
  const result = { name, seconds: secondsSince(startMs), output: output.trimEnd(), failure };
  console.log(`\n=== ${headline(result)}\n${result.output}`);
  return result;
}

/** @type {(stage: Stage) => Promise<Result[]>} */
async function runStage({ jobs, atOnce }) {
  const waiting = jobs.values();
  const lanes = Array.from({ length: atOnce }, async () => {
    const results = [];
    for (const job of waiting) results.push(await runJob(job));
    return results;
  });
  return (await Promise.all(lanes)).flat();
}

/**
 * A stage begins when the one before has ended, and a failure stops nothing. Says whether every job passed.
 * @type {(stages: Stage[]) => Promise<boolean>}
 */
export async function runStages(stages) {
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM"])) {
    process.once(signal, () => {
      for (const interrupt of interrupters) interrupt();
      process.exit(128 + constants.signals[signal]);
    });
  }
  const startMs = performance.now();
  const results = [];
  for (const stage of stages) results.push(...(await runStage(stage)));

  console.log("\n=== Summary, longest first");
  for (const result of results.toSorted((a, b) => b.seconds - a.seconds)) console.log(`  ${headline(result)}`);
  const failed = results.filter(({ failure }) => failure);
  for (const { name, output } of failed)
    console.log(`\n=== How ${name} ended\n${output.split("\n").slice(-REPEATED_LINES).join("\n")}`);
  const verdict = failed.length > 0 ? `FAILED: ${failed.map(({ name }) => name).join(", ")}` : "All passed";
  console.log(`\n${verdict} (${results.length} jobs in ${minutesAndSeconds(secondsSince(startMs))})`);
  return failed.length === 0;
}
