const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { scratchFolder } = require("../support/scratch");

const BENCH = join(__dirname, "..", "bench");
const [MET, MISSED] = ['verdict(true, "1 ms")', 'verdict(true, "1 ms"); verdict(false, "9 ms")'];

/** Runs benchmarks that have these bodies. */
function bench(bodies) {
  const folder = scratchFolder();
  const files = Object.fromEntries(Object.keys(bodies).map((name) => [name, join(folder, `${name}.js`)]));
  for (const [name, body] of Object.entries(bodies))
    writeFileSync(files[name], `module.exports = async (verdict) => { ${body} };`);
  const script = `const { runBenchmarks } = require(${JSON.stringify(join(BENCH, "outcomes"))});
    runBenchmarks(${JSON.stringify(files)}).then((code) => (process.exitCode = code));`;
  writeFileSync(join(folder, "main.js"), script);
  return spawnSync(process.execPath, [join(folder, "main.js")], { encoding: "utf8" });
}

describe("npm run bench", () => {
  it("exits with 0 when every target is met", () => {
    const { status, stdout } = bench({ quick: MET });
    assert.deepEqual([status, stdout], [0, "  met: 1 ms\n\nTargets\n  quick: met 1 of 1\n"]);
  });

  it("exits with 1 when a target is missed, and calls nothing broken", () => {
    const { status, stdout } = bench({ slow: MISSED, quick: MET });
    assert.equal(status, 1);
    assert.match(stdout, /MISSED: 9 ms.*slow: MISSED 1 of 2\n {2}quick: met 1 of 1\n.*short of a target: slow\.\n$/s);
    assert.doesNotMatch(stdout, /broken/i);
  });

  it("exits with 2 when one is broken, says how, and still runs the rest", () => {
    const broken = {
      throws: [`${MET}; setInterval(() => {}, 1000); throw new Error("No socat")`, "No socat"],
      syntax: ["(", "Unexpected token"],
      late: [`${MET}; setTimeout(() => Promise.reject(new Error("Too late")))`, "Too late"],
      killed: ['process.kill(process.pid, "SIGKILL")', "Its process ended with SIGKILL"],
      unfinished: [`${MET}; await new Promise(() => {})`, "It stopped before its end"],
      silent: ["", "It judged no target"],
      unmeasured: ["verdict(0 / 0 < 1, `${0 / 0} ms`)", "A figure was not measured: NaN ms"],
    };
    const bodies = Object.fromEntries(Object.entries(broken).map(([name, [body]]) => [name, body]));
    const { status, stdout, stderr } = bench({ ...bodies, slow: MISSED });
    assert.equal(status, 2);
    for (const [name, [, why]] of Object.entries(broken)) assert.match(stdout, new RegExp(`${name}: BROKEN: ${why}`));
    assert.match(stdout, /short of a target: slow\.\nBroken, .*: throws, syntax, .*, unmeasured\.\n$/);
    assert.match(stderr, /No socat\n\s+at .*throws\.js/);
  });

  it("exits with 2 for a benchmark that it does not have", () => {
    const { status, stderr } = spawnSync(process.execPath, [join(BENCH, "run.js"), "absent"], { encoding: "utf8" });
    assert.equal(status, 2);
    assert.match(stderr, /no benchmark "absent"\. Choose from .*idle/);
  });
});
