/** Real Node-RED, the real I/O process and serialport, over pseudo-terminals. */
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { realpathSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { inject, plugInto } = require("../support/device");
const { childrenOf, isRunning, serialCable, startTutti, until } = require("../support/processes");

const [NOTE_ON, NOTE_OFF] = ["902b64", "802b00"];

describe("serial ports", () => {
  let cable, device, tutti;
  const flows = (port) => [
    { id: "tab", type: "tab" },
    { id: "port", type: "midi-port", kind: "serial", address: cable.near, ...port },
    ...[
      { id: "in", type: "midi-in", port: "port", wires: [["out"]] },
      { id: "out", type: "midi-out", port: "port", wires: [] },
      { id: "slow", type: "delay-to-total", durationMs: 600_000, wires: [["out"]] },
      inject("note", NOTE_ON, "out"),
      inject("queued", "903064", "slow"),
      inject("sense", "fe", "out"),
    ].map((node) => ({ ...node, z: "tab", x: 0, y: 0 })),
  ];

  /** Active sensing comes out only once the port is open. */
  const opened = () =>
    until(async () => (await tutti.click("sense")) && device.heard().endsWith("fe"), "the port to open");
  const music = () => device.heard().replaceAll("fe", "");
  const plays = (hex) => until(() => music().endsWith(hex), `the bytes ${hex.slice(0, 20)}`);

  async function soundingNote() {
    tutti = await startTutti({ flows: flows() });
    await opened();
    await tutti.click("queued");
    await tutti.click("note");
    await plays(NOTE_ON);
    return childrenOf(tutti.child.pid)[0];
  }

  beforeEach(async () => {
    cable = await serialCable();
    device = plugInto(cable);
  });
  afterEach(async () => {
    await tutti?.stop();
    device.unplug();
    await cable.pull();
  });

  for (const baud of [31250, 115200]) {
    it(`carries running status, real-time bytes and a long SysEx in and out at ${baud} baud`, async () => {
      tutti = await startTutti({ flows: flows({ baud }) });
      await opened();
      const sysex = `f0${"0123".repeat(20_000)}f7`;
      await device.send(`2b64902bf8642d64c005${sysex}`);
      await plays(sysex);
      assert.equal(music(), `f8902b64902d64c005${sysex}`);
    });
  }

  for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"]) {
    it(`ends its note, drops its queue and leaves no process when Node-RED gets ${signal}`, async () => {
      const ioPid = await soundingNote();
      await tutti.stop(signal);
      await until(() => !isRunning(ioPid), "the I/O process to end");
      await plays(NOTE_OFF);
      assert.equal(music(), NOTE_ON + NOTE_OFF);
    });
  }

  it("ends its note on each redeploy, and keeps the port open until no node uses it", async () => {
    const ioPid = await soundingNote();
    // A pseudo-terminal's speed is set at each opening, so another one survives only if there is none.
    const stty = (...args) => execFileSync("stty", ["-F", cable.near, ...args], { encoding: "utf8" }).trim();
    stty("1200");
    for (let n = 0; n < 5; n++) {
      await tutti.deploy(flows());
      await plays(NOTE_OFF);
      await tutti.click("note");
      await plays(NOTE_ON);
    }
    assert.equal(stty("speed"), "1200");
    assert.doesNotMatch(tutti.log, /\[error\]/);
    assert.deepEqual(childrenOf(tutti.child.pid), [ioPid]);

    // The same device under another name, with a board that needs time.
    const deployedMs = performance.now();
    await tutti.deploy(flows({ address: realpathSync(cable.near), bootMs: 700 }));
    await plays(NOTE_OFF);
    await tutti.click("note");
    await plays(NOTE_ON);
    assert.ok(performance.now() - deployedMs >= 700);
    assert.notEqual(stty("speed"), "1200");
    assert.doesNotMatch(tutti.log, /\[error\]/);
  });

  it("drops a sketch's text, and ends the notes of a keyboard that falls silent", async () => {
    tutti = await startTutti({ flows: flows() });
    await opened();
    await device.send(`${NOTE_ON}${Buffer.from("ready\r\n").toString("hex")}fe`);
    await plays(NOTE_OFF);
    assert.equal(music(), NOTE_ON + NOTE_OFF);
    await until(() => /sent text, not MIDI: "ready"[^]*stopped sending Active Sensing/.test(tutti.log), "the warnings");
  });

  it("restarts a killed I/O process, which ends the note", async () => {
    process.kill(await soundingNote(), "SIGKILL");
    await plays(NOTE_OFF);
    assert.match(tutti.log, /I\/O process ended \(SIGKILL\)/);
  });

  it("reports a pulled cable, and ends the note when it is back", async () => {
    await soundingNote();
    device.unplug();
    await cable.pull();
    await until(() => tutti.log.includes("Check its cable"), "the error");
    await sleep(1200);
    cable = await serialCable(cable.folder);
    device = plugInto(cable);
    await plays(NOTE_OFF);
  });

  it("reports a missing port and a missing MIDI device, and the rest plays on", async () => {
    const others = [
      { id: "absent", type: "midi-port", kind: "serial", address: `${cable.near}-absent` },
      { id: "device", type: "midi-port", kind: "os", address: "No such robot" },
      ...["absent", "device"].map((port) => ({
        id: `to-${port}`,
        type: "midi-out",
        z: "tab",
        x: 0,
        y: 0,
        port,
        wires: [],
      })),
    ];
    tutti = await startTutti({ flows: [...flows(), ...others] });
    await until(
      () => /-absent" does not exist/.test(tutti.log) && /no MIDI (system|device)/.test(tutti.log),
      "both errors",
    );
    await opened();
    await tutti.click("note");
    await plays(NOTE_ON);
  });
});
