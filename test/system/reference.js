/** Data that did not come from Tutti, and is not part of it. A test that needs it fails without it. */
const { join } = require("node:path");
const { ROOT } = require("../support/processes");

const REFERENCE = process.env.TUTTI_REFERENCE ?? join(ROOT, "..", "shared", "reference");

module.exports = {
  REFERENCE,
  HEARING: join(REFERENCE, "..", "hearing"),
  SONGS: "/usr/share/games/openttd/baseset/openmsx",
};
