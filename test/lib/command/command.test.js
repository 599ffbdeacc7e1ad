const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { homedir } = require("node:os");
const { join, resolve } = require("node:path");
const { readArguments } = require("../../../dist/lib/command/arguments");
const { prepareDataFolder } = require("../../../dist/lib/command/data-folder");
const { scratchFolder } = require("../../support/scratch");

describe("the command", () => {
  it("reads its options, and has defaults", () => {
    assert.deepEqual(readArguments(["start"]), { command: "start", port: 1880, dataFolder: join(homedir(), ".tutti") });
    assert.deepEqual(readArguments(["start", "--port", "99", "--data=d"]), {
      command: "start",
      port: 99,
      dataFolder: resolve("d"),
    });
  });

  it("refuses what it does not know", () => {
    assert.throws(() => readArguments(["dance"]), /no command "dance"/);
    assert.throws(() => readArguments(["start", "--port", "x"]), /--port must be a whole number/);
    assert.throws(() => readArguments(["start", "--prot", "1"]), /--prot/);
  });

  it("gives a new data folder the shipped flow, and never replaces it", () => {
    const [shipped, data] = [join(scratchFolder(), "flow.json"), join(scratchFolder(), "new")];
    for (const release of ["first", "second"]) {
      writeFileSync(shipped, release);
      prepareDataFolder(data, shipped);
      assert.equal(readFileSync(join(data, "flows.json"), "utf8"), "first");
    }
    assert.throws(() => prepareDataFolder(shipped, shipped), /Cannot use .* as the data folder/);
  });
});
