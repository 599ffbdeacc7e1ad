/** Takes of sampled instruments with known onsets, made and scored by the reference data's own scripts. */
const { execFileSync } = require("node:child_process");
const { join } = require("node:path");
const { HEARING } = require("../system/reference");
const { TUTTI } = require("./processes");
const { scratchFolder } = require("./scratch");

const PLUCKS = join(HEARING, "plucks");

const python = (script, ...args) =>
  execFileSync("/usr/bin/python3", ["-B", join(HEARING, script), ...args], { encoding: "utf8" });

/** Gives their folder. `options` are those of make-takes.py. */
function makeTakes(seed, options = {}, folder = scratchFolder()) {
  python(
    "make-takes.py",
    String(seed),
    folder,
    ...Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]),
  );
  return folder;
}

const scoreTakes = (folder) => JSON.parse(python("score.py", folder, process.execPath, TUTTI));

module.exports = { PLUCKS, makeTakes, scoreTakes };
