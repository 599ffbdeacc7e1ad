const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

let root;

/** A new empty folder, removed when the tests end. */
function scratchFolder() {
  if (!root) {
    root = mkdtempSync(join(tmpdir(), "tutti-"));
    process.on("exit", () => rmSync(root, { recursive: true, force: true }));
  }
  return mkdtempSync(join(root, "t"));
}

module.exports = { scratchFolder };
