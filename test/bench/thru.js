/** The whole path from midi-in to midi-out, with no delay to hide it in, against a process that only reads and writes. */
const { spawn } = require("node:child_process");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { end } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { bandFlow, startBand } = require("./band");
const { printSpreads, spread } = require("./line");
const { startBench } = require("./node-red");

const ROUNDS = 2;
const BAND = { count: 1, perSecond: 100, seconds: 5, delayMs: 0 };
const ECHO = `const fs = require("fs"), line = fs.openSync(process.argv[1], "r+"), bytes = Buffer.alloc(64);
  for (;;) fs.writeSync(line, bytes, 0, fs.readSync(line, bytes));`;

/** The least that any design with a separate I/O process can do: the bytes go to a second process and back. */
const RELAY = `const fs = require("fs"), line = new (require("tty").ReadStream)(fs.openSync(process.argv[1], "r"));
  const out = fs.openSync(process.argv[1], "w");
  const flow = require("child_process").spawn(process.execPath, ["-e", "process.stdin.on('data', (b) => fs.writeSync(1, b))"]);
  line.on("data", (bytes) => flow.stdin.write(bytes));
  flow.stdout.on("data", (bytes) => fs.writeSync(out, bytes));`;

const bare = (script) => (folder) => {
  const child = spawn(process.execPath, ["-e", script, join(folder, "line0")], { stdio: "inherit" });
  return { stop: () => end(child) };
};

const CONTENDERS = {
  Tutti: (folder) => startBench(folder, bandFlow(folder, BAND)),
  "two bare processes": bare(RELAY),
  "read and write (floor)": bare(ECHO),
};

async function round(start) {
  const folder = scratchFolder();
  const band = await startBand(folder, BAND);
  let contender;
  try {
    contender = await start(folder);
    await sleep(1000);
    return await band.play();
  } finally {
    await contender?.stop();
    await band.stop();
  }
}

module.exports = async function benchThru(verdict) {
  const results = Object.keys(CONTENDERS).map(() => []);
  for (let n = 0; n < ROUNDS; n++) {
    for (const [index, start] of Object.values(CONTENDERS).entries()) results[index].push(await round(start));
  }
  console.log(
    `\nFrom a keyboard straight to an instrument: time of ${ROUNDS * BAND.perSecond * BAND.seconds} notes, in ms`,
  );
  const rows = Object.keys(CONTENDERS).map((name, index) => ({
    name,
    ...spread(results[index].flatMap(({ errorsMs }) => errorsMs)),
  }));
  printSpreads(rows);
  const [ofTutti, ofRelay] = rows.map(({ median }) => median / rows.at(-1).median);
  console.log(`  Two bare processes take ${ofRelay.toFixed(1)} times the floor's median`);
  verdict(ofTutti <= 2, `the median is ${ofTutti.toFixed(1)} times the floor's; the target is 2`);
  verdict(
    results.flat().every(({ sent, heard, wrong }) => heard === sent && wrong === 0),
    "every note came back, in its turn",
  );
};
