// The floor: a process that does nothing but sleep until each deadline and write.
const { openSync, writeFileSync, writeSync } = require("node:fs");
const { join } = require("node:path");
const { DELAY_MS, bytesOf, gapsMs, nowMs } = require("./notes");

const [folder, count] = process.argv.slice(2);
const line = openSync(join(folder, "line"), "w");
const pillow = new Int32Array(new SharedArrayBuffer(4));
const originsMs = [];
let originMs = nowMs();
for (const [number, gapMs] of gapsMs(Number(count)).entries()) {
  const bytes = Buffer.from(bytesOf(number));
  originsMs.push((originMs += gapMs));
  Atomics.wait(pillow, 0, 0, originMs + DELAY_MS - nowMs());
  writeSync(line, bytes);
}
writeFileSync(join(folder, "origins.json"), JSON.stringify(originsMs));
