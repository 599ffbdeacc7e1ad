const assert = require("node:assert/strict");
const { chmodSync, mkdirSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { readArguments } = require("../../../../dist/lib/app/command/arguments");
const { describeFindings } = require("../../../../dist/lib/app/command/doctor");
const { findingsOf } = require("../../../../dist/lib/app/doctor/advice");
const { readComputer } = require("../../../../dist/lib/app/doctor/computer");
const { latenessOf } = require("../../../../dist/lib/app/doctor/probe");
const { scratchFolder } = require("../../../support/scratch");

const POLICY = "sys/devices/system/cpu/cpufreq/policy0";
const TIMER = "sys/bus/usb-serial/devices/ttyUSB0/latency_timer";

function report(files, { priority = "realtime", lateMs = [0.01], isAllowed = () => true, ...facts } = {}) {
  const root = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
    chmodSync(join(root, path), path.includes("ACM") ? 0o600 : 0o660);
  }
  const computer = { ...readComputer(root, isAllowed), platform: "linux", wish: "", hasChrt: true, load: 0, ...facts };
  return describeFindings(findingsOf(latenessOf({ priority, lateMs }), computer));
}

describe("tutti doctor, on a made-up /sys and /dev", () => {
  it("takes --json and nothing else", () => {
    assert.deepEqual(readArguments(["doctor", "--json"]), { command: "doctor", json: true });
    assert.throws(() => readArguments(["doctor", "--fix"]), /--fix/);
  });

  it("finds nothing to change on a computer that is well set up, or that has none of these files", () => {
    const files = { [`${POLICY}/scaling_governor`]: "performance", [TIMER]: 1, "dev/ttyUSB0": "" };
    for (const text of [report(files), report({})]) assert.match(text, /There is nothing to change/);
  });

  it("gives the percentiles, and says whether they can be heard and why", () => {
    const lateMs = Array.from({ length: 100 }, (_, n) => (100 - n) / 5);
    assert.match(
      report({}, { lateMs, load: 8.2, cores: 2 }),
      /half were within 10\.00 ms, 95% within 19\.00, 99% within 19\.80.*audibly late.*About 8 programs/s,
    );
    assert.match(report({}, { lateMs: [3] }), /Nobody will hear that/);
  });

  it("names what stands in the way of real-time priority", () => {
    const refused = (files, facts) => report(files, { priority: "normal", ...facts });
    assert.match(refused({}), /\$USER - rtprio 40/);
    assert.match(refused({}, { hasChrt: false }), /apt install util-linux/);
    assert.match(refused({}, { wish: "normal" }), /TUTTI_PRIORITY is set to "normal"/);
    assert.match(refused({ "proc/self/limits": "Max realtime priority     95     95" }), /the system refused/);
  });

  it("gives the commands for a slow governor, a slow adapter and devices that are out of reach", () => {
    const files = {
      [`${POLICY}/scaling_governor`]: "ondemand",
      [TIMER]: 16,
      "etc/group": `dialout:x:${process.getgid()}:`,
      "dev/ttyUSB0": "",
      "dev/ttyACM0": "",
      "dev/snd/seq": "",
      "sys/devices/platform/soc/soc:firmware/get_throttled": "50000",
    };
    const text = report(files, { isAllowed: (path) => path.endsWith("seq") });
    assert.match(text, /It is ondemand.*echo performance \| sudo tee/s);
    assert.match(text, /up to 16 ms.*echo 1 \| sudo tee \S+ttyUSB0\/latency_timer/s);
    assert.match(
      text,
      /not use \/dev\/ttyACM0, \/dev\/ttyUSB0\..*usermod -aG dialout.*chown "\$USER" \/dev\/ttyACM0\n/s,
    );
    assert.match(text, /voltage has been too low/);
  });

  it("gives no Linux commands on Windows", () => {
    const text = report({}, { platform: "win32", priority: "high" });
    assert.match(text, /Priority: fine.*Device Manager/s);
    assert.doesNotMatch(text, /sudo/);
  });
});
