const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { homedir } = require("node:os");
const { join, resolve } = require("node:path");
const { readArguments } = require("../../../../dist/lib/app/command/arguments");
const { firstFlows, prepareDataFolder } = require("../../../../dist/lib/app/command/data-folder");
const { describePorts } = require("../../../../dist/lib/app/command/ports");
const { scratchFolder } = require("../../../support/scratch");

describe("the command", () => {
  it("reads its options, and has defaults", () => {
    assert.deepEqual(readArguments(["start"]), {
      command: "start",
      port: 1880,
      host: "127.0.0.1",
      dataFolder: join(homedir(), ".tutti"),
    });
    assert.deepEqual(readArguments(["start", "--port", "99", "--data=d", "--host", "::"]), {
      command: "start",
      port: 99,
      host: "::",
      dataFolder: resolve("d"),
    });
  });

  it("lists audio devices with their addresses, or says why there are none", () => {
    const ports = { os: { ports: [] }, serial: { ports: [] } };
    const inputs = [{ address: "hw:CARD=USB,DEV=0", label: "Studio (8 channels, 48000 Hz)" }];
    assert.match(
      describePorts(ports, { inputs, outputs: [] }),
      /Audio inputs\n {2}hw:CARD=USB,DEV=0 {2}Studio \(8.*\n\nAudio outputs\n {2}None found/,
    );
    assert.match(describePorts(ports, { inputs: [], outputs: [], problem: "No ALSA." }), /inputs\n {2}No ALSA/);
  });

  it("refuses what it does not know", () => {
    assert.throws(() => readArguments(["dance"]), /no command "dance"/);
    assert.throws(() => readArguments(["start", "--port", "x"]), /--port must be a whole number/);
    assert.throws(() => readArguments(["start", "--prot", "1"]), /--prot/);
    for (const host of ["", "0.0.0.0:1880"])
      assert.throws(() => readArguments(["start", "--host", host]), /--host must be/);
    assert.throws(() => readArguments(["password", "typed-here"]), /^Error: Others can see a command line/);
  });

  it("gives a new data folder the shipped flow, and never replaces it", () => {
    const data = join(scratchFolder(), "new");
    for (const release of ["first", "second"]) {
      prepareDataFolder(data, () => [{ id: release }]);
      assert.deepEqual(JSON.parse(readFileSync(join(data, "flows.json"), "utf8")), [{ id: "first" }]);
    }
    assert.throws(() => prepareDataFolder(join(data, "flows.json"), () => []), /Cannot use .* as the data folder/);
  });

  it("joins the shipped flows, the ensemble first and each config node once", () => {
    const shipped = scratchFolder();
    for (const id of ["bench", "ensemble", "keys-band", "lab", "show"]) {
      const config = ["lab", "show"].includes(id) ? [{ id: "base", type: "ui-base" }] : [];
      writeFileSync(join(shipped, `${id}.json`), JSON.stringify([{ id, type: "tab" }, ...config]));
    }
    const ids = (...call) => firstFlows(shipped, ...call).map(({ id }) => id);
    assert.deepEqual(ids(true), ["ensemble", "show", "base", "lab", "bench"]);
    assert.deepEqual(ids(false), ["ensemble", "bench"]);
    assert.deepEqual(ids(true, "keys"), ["keys-band", "show", "base", "lab", "bench"]);
    assert.throws(() => readArguments(["start", "--band", "brass"]), /--band must be .*keys/);
  });
});
