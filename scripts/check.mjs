// Runs every system test, each file in a process of its own, and with them any shell commands that it is given.
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { stagesOf } from "./check-stages.mjs";
import { runStages } from "./jobs.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const [flag, ...commands] = process.argv.slice(2);
if (flag !== undefined && flag !== "--with") {
  console.error("This runs every system test. For some of them: npx mocha --timeout 120000 test/system/NAME.test.js");
  process.exit(2);
}
const others = commands.map((command) => ({ name: command, command: ["sh", "-c", command] }));
const havePassed = await runStages(stagesOf(readdirSync("test/system"), others, availableParallelism()));
process.exitCode = havePassed ? 0 : 1;
