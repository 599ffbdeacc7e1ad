const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { readdirSync } = require("node:fs");
const { ClaimFiles } = require("../../../../dist/lib/ports/claims/claim-files");
const { PortClaims } = require("../../../../dist/lib/ports/claims/port-claims");
const { end, until } = require("../../../support/processes");
const { scratchFolder } = require("../../../support/scratch");

describe("a port that two Tuttis share", () => {
  const devices = [JSON.stringify(["os", "Robot"])];
  let folder, child, lentTo, leave, running;

  beforeEach(() => {
    [folder, child, lentTo] = [scratchFolder(), spawn(process.execPath, ["-e", "process.stdin.resume()"]), undefined];
    const showing = new PortClaims(new ClaimFiles(folder));
    leave = showing.join({
      use: () => ({ label: "The show", devices }),
      isPlaying: () => !lentTo,
      lend: (title) => (lentTo = title),
      takeBack: () => (lentTo = undefined),
    });
    showing.review();
    running = new PortClaims(new ClaimFiles(folder, child.pid));
  });
  afterEach(async () => {
    leave();
    await end(child);
    assert.deepEqual(readdirSync(folder), []);
  });

  it("is known to be playing, and is lent and given back", async () => {
    assert.deepEqual(running.playingOn(devices), [{ label: "The show of another Tutti", devices }]);
    assert.deepEqual(running.playingOn([JSON.stringify(["os", "Other"])]), []);
    const release = running.take({ label: "Moves", devices });
    await until(() => lentTo === "Moves", "the loan");
    assert.throws(() => new PortClaims(new ClaimFiles(folder)).checkFree(devices), /"Moves" is measuring/);
    release();
    await until(() => lentTo === undefined, "its return");
  });

  it("is given back when the measuring process is killed", async function () {
    this.timeout(20_000);
    running.take({ label: "Moves", devices });
    await until(() => lentTo === "Moves", "the loan");
    await end(child, "SIGKILL");
    await until(() => lentTo === undefined, "its return");
  });
});
