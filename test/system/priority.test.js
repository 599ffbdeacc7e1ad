/** What the real I/O process is granted, and what the doctor says of it. Without the right to real-time, less is expected. */
const assert = require("node:assert/strict");
const { execFile, spawn } = require("node:child_process");
const { openSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { ReadStream } = require("node:tty");
const { promisify } = require("node:util");
const { canBeRealTime, NO_PRIVILEGE } = require("../support/privilege");
const { childrenOf, end, isRunning, ROOT, serialCable, TUTTI, until } = require("../support/processes");

/** Stands for Node-RED: it starts the I/O process, and holds a note on a serial port. */
const HOST = `const [start, address] = process.argv.slice(1);
  const link = require(start).startIoProcess({ lost() {}, report({ state }) {
    if (state === "open") link.request({ op: "send", id: 1, bytes: [0x90, 60, 100], dueMs: 0, expectedMs: 1e15, originMs: 0 });
  } });
  const port = { kind: "serial", address, identity: address, baud: 31250 };
  link.request({ op: "attach", id: 1, direction: "out", pendingEndings: [], port });
  setInterval(() => {}, 1000);`;

function schedulingOf(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").map(Number);
  return { ownSession: fields[3] === pid, realTime: fields[37] };
}

describe("the I/O process's priority", () => {
  const best = canBeRealTime() ? 40 : 0;

  for (const [name, through, wish, expected] of [
    ["by default", [], "", { ownSession: true, realTime: best }],
    ["with realtime", [], "realtime", { ownSession: true, realTime: best }],
    ["with high", [], "high", { ownSession: true, realTime: 0 }],
    ["with normal", [], "normal", { ownSession: false, realTime: 0 }],
    ["with no privilege", NO_PRIVILEGE, "", { ownSession: true, realTime: 0 }],
  ]) {
    it(`${name}, is what was asked for and allowed; it ends its note and itself when its parent is killed`, async () => {
      const cable = await serialCable();
      const heard = [];
      const far = new ReadStream(openSync(cable.far, "r")).on("data", (bytes) => heard.push(...bytes));
      const start = join(ROOT, "dist/lib/app/io/start.js");
      const [command, ...args] = [...through, process.execPath, "-e", HOST, start, cable.near];
      const host = spawn(command, args, { env: { ...process.env, TUTTI_PRIORITY: wish }, stdio: "inherit" });
      try {
        await until(() => heard.length === 3, "the note");
        const [io] = childrenOf(host.pid);
        assert.deepEqual(schedulingOf(io), expected);
        if (expected.realTime) assert.match(readFileSync(`/proc/${io}/limits`, "utf8"), /realtime timeout\s+5000000/);
        await end(host, "SIGKILL");
        await until(() => !isRunning(io) && heard.length === 6, "the note-off, and the end of the I/O process");
        assert.deepEqual(heard, [0x90, 60, 100, 0x80, 60, 0]);
      } finally {
        await end(host);
        far.destroy();
        await cable.pull();
      }
    });
  }

  it("is measured and named by tutti doctor", async () => {
    const doctor = ([command, ...args]) => promisify(execFile)(command, args);
    const [plain, json] = await Promise.all([
      doctor([...NO_PRIVILEGE, process.execPath, TUTTI, "doctor"]),
      doctor([process.execPath, TUTTI, "doctor", "--json"]),
    ]);
    assert.match(plain.stdout, /Of \d{3} timers.*Priority: could be better.*rtprio 40.*Permissions/s);
    const { lateness } = JSON.parse(json.stdout);
    assert.equal(lateness.priority === "realtime", best > 0);
    assert.ok(lateness.count > 500 && lateness.medianMs >= 0 && lateness.medianMs < lateness.worstMs);
  });
});
