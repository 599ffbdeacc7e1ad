const assert = require("node:assert/strict");
const { packages } = require("../../package-lock.json");

/**
 * The registry that the lock file was made from does not serve these builds, so their hashes are not known. Each entry
 * needs what `npm view NAME@VERSION dist.integrity` prints, and then leaves this list. decibri 5.0.0, which has three
 * of them there, is no way out: it records only one channel.
 */
const WITHOUT_HASH = [
  "@decibri/decibri-darwin-arm64@5.7.0",
  "@decibri/decibri-linux-arm64-gnu@5.7.0",
  "@decibri/decibri-win32-arm64-msvc@5.7.0",
  "@decibri/decibri-win32-x64-msvc@5.7.0",
];

/** The names and versions of the packages that have a fault. */
const those = (isFaulty) =>
  Object.entries(packages)
    .filter(([path, entry]) => path !== "" && isFaulty(entry))
    .map(([path, { version }]) => `${path.split("node_modules/").at(-1)}@${version}`);

describe("the lock file", () => {
  it("has a SHA-512 hash for every package but four builds of decibri", () => {
    // A bundled package comes inside another's archive, and that one's hash covers it.
    const lacksHash = ({ integrity, inBundle }) => !inBundle && !/^sha512-[A-Za-z\d+/]{86}==$/.test(integrity);
    assert.deepEqual(those(lacksHash), WITHOUT_HASH);
  });

  it("names no host to fetch a package from, so that each user's own registry serves it", () => {
    const namesHost = ({ resolved, version }) => resolved !== undefined || /[:/]/.test(version);
    assert.deepEqual(those(namesHost), []);
  });
});
