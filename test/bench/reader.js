// Times each note's arrival at the far end of a pseudo-terminal, which is this process's standard input.
const { execFileSync } = require("node:child_process");
const { readSync, writeFileSync } = require("node:fs");
const { nowMs, numberOf } = require("./notes");

try {
  execFileSync("chrt", ["--fifo", "--pid", "30", String(process.pid)], { stdio: "ignore" });
} catch {
  // Then every contender is timed with the same extra noise.
}

const buffer = Buffer.alloc(4096);
const pending = [];
const arrivalsMs = [];
writeFileSync("listening", "");
while (arrivalsMs.length < Number(process.env.NOTES)) {
  const length = readSync(0, buffer);
  const atMs = nowMs();
  pending.push(...buffer.subarray(0, length));
  while (pending.length >= 3) {
    // The Show also sets a synth up, and ends each note.
    const bytes = pending.splice(0, pending[0] === 0x90 ? 3 : 1);
    if (bytes[2] > 0) arrivalsMs[numberOf(bytes)] = atMs;
  }
}
writeFileSync("arrivals.json", JSON.stringify(arrivalsMs));
