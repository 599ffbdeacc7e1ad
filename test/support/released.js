/** What release 0.1.0 stored. test/fixtures/README.md says how it was made. */
const { execFileSync } = require("node:child_process");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { scratchFolder } = require("./scratch");

const ARCHIVE = join(__dirname, "..", "fixtures", "released-0.1.0.tar.xz");

/** A fresh copy. `data` is a data folder, and `flows` has the nodes of "midi-out", "flows/show" and the rest. */
function unpackReleased() {
  const folder = scratchFolder();
  execFileSync("tar", ["-xJf", ARCHIVE, "-C", folder]);
  const examples = join(folder, "examples");
  const flows = readdirSync(examples, { recursive: true })
    .filter((file) => file.endsWith(".json"))
    .sort()
    .map((file) => [file.slice(0, -".json".length), JSON.parse(readFileSync(join(examples, file), "utf8"))]);
  return { data: join(folder, "data"), flows: Object.fromEntries(flows) };
}

module.exports = { unpackReleased };
