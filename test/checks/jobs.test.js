const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { ROOT } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");

const job = (name, script) => ({ name, command: [process.execPath, "-e", script] });

function run(...stages) {
  const script = `const { runStages } = await import(${JSON.stringify(pathToFileURL(join(ROOT, "scripts", "jobs.mjs")))});
    process.exitCode = (await runStages(${JSON.stringify(stages)})) ? 0 : 1;`;
  const options = { cwd: scratchFolder(), encoding: "utf8", timeout: 25_000 };
  return spawnSync(process.execPath, ["--input-type=module", "-e", script], options);
}

describe("running checks side by side", () => {
  it("overlaps the jobs of a stage but not two stages, and keeps each job's output together", () => {
    const meeting = (mine, other, lingerMs) =>
      job(
        mine,
        `console.log("${mine} begins"); fs.writeFileSync("${mine}", ""); while (!fs.existsSync("${other}"));
        setTimeout(() => { console.log("${mine} ends"); fs.writeFileSync("${mine}.ended", ""); }, ${lingerMs});`,
      );
    const { status, stdout } = run(
      { atOnce: 2, jobs: [meeting("a", "b", 0), meeting("b", "a", 300)] },
      { atOnce: 2, jobs: [job("c", 'console.log(fs.readdirSync(".").sort().join())')] },
    );
    assert.equal(status, 0);
    for (const name of "ab") assert.ok(stdout.includes(`${name}: passed\n${name} begins\n${name} ends\n`), stdout);
    assert.match(stdout, /c: passed\na,a.ended,b,b.ended\n.*All passed \(3 jobs/s);
  });

  it("fails if a job fails, is killed or cannot start, runs the rest, and ends with the causes", () => {
    const jobs = [
      job("fails", 'console.error("1 failing"); process.exitCode = 3'),
      job("killed", 'process.kill(process.pid, "SIGKILL")'),
      { name: "absent", command: [join(scratchFolder(), "absent")] },
    ];
    const { status, stdout } = run({ atOnce: 1, jobs }, { atOnce: 1, jobs: [job("last", "")] });
    assert.equal(status, 1);
    assert.match(stdout, /fails: FAILED \(exit code 3\).*killed: FAILED \(SIGKILL\).*absent: FAILED \(.*ENOENT/s);
    assert.match(stdout, /last: passed.*How fails ended\n1 failing\n.*FAILED: fails, killed, absent \(4 jobs/s);
  });
});

describe("the stages of the checks", () => {
  const files = readdirSync(join(ROOT, "test", "system")).filter((file) => file.endsWith(".test.js"));
  let stagesOf;
  before(async () => ({ stagesOf } = await import("../../scripts/check-stages.mjs")));

  it("have every system test and every other job once, and run a new test alone", () => {
    const all = [...files, "unlisted.test.js"];
    const stages = stagesOf([...all, "helper.js"], [{ name: "lint", command: ["lint"] }], 2);
    assert.deepEqual(
      stages.flatMap(({ jobs }) => jobs.map(({ command }) => command.at(-1))).sort(),
      ["lint", ...all.map((file) => `test/system/${file}`)].sort(),
    );
    assert.equal(stages.find(({ jobs }) => jobs.some(({ name }) => name.includes("unlisted"))).atOnce, 1);
  });

  it("refuse a list that names a test that has gone", () => {
    const others = files.filter((file) => file !== "faults.test.js");
    assert.throws(() => stagesOf(others, [], 2), /lists "faults", but test\/system\/ has no such test/);
  });
});
