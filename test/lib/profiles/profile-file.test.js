const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { readProfileFile, writeProfileFile } = require("../../../dist/lib/profiles/profile-file");
const { AZURE_TALOS, longestPanMs, MECHBASS, panMs } = require("../../../dist/lib/profiles/string-profile");
const { near, panMs: curveMs } = require("../../support/midi");
const { scratchFolder } = require("../../support/scratch");

const JSON_TEXT = /```json\n(.*?)```/s.exec(
  readFileSync(`${__dirname}/../../../docs/reference/instruments.md`, "utf8"),
)[1];

function read(content) {
  const path = join(scratchFolder(), "profile.json");
  writeFileSync(path, content);
  return readProfileFile(path);
}

describe("profile files", () => {
  it("reads the manual's example as MechBass, in UTF-8 and UTF-16, with or without a byte-order mark", () => {
    for (const text of [JSON_TEXT, `\ufeff${JSON_TEXT.replaceAll("\n", "\r\n")}`]) {
      for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()]) {
        assert.deepEqual(read(bytes), {
          format: "tutti-string-profile",
          version: JSON.parse(JSON_TEXT).version,
          ...MECHBASS,
        });
      }
    }
  });

  it("opens a version 1 file whole", () => {
    const text = `{ "format": "tutti-string-profile", "version": 1, "name": "Lute", "frets": 12, "shortestRingMs": 45,
      "strings": [{ "openNote": 60, "channel": 9 }, { "openNote": 55, "channel": 3 }],
      "pan": { "scaleMs": 100, "exponent": 1, "squareMs": 8 } }`;
    assert.deepEqual(read(text), JSON.parse(text));
    near(longestPanMs(read(text)), 52);
  });

  it("corrects a version 2 copy of Azure Talos, but keeps move times that were measured on a real one", () => {
    const { name, strings, frets, controllers } = AZURE_TALOS;
    const old = { format: "tutti-string-profile", version: 2, ...MECHBASS, name, strings, frets, controllers };
    const opened = (more) => read(JSON.stringify({ ...old, ...more }));
    const measured = (simulated) => ({ calibration: { at: "2025-03-14T09:26:53Z", method: "quick set", simulated } });
    assert.deepEqual(opened(), { ...old, plucks: "at-once", noteOffVelocity: 0 });
    assert.equal(longestPanMs(opened(measured(true))), 0);
    assert.deepEqual(opened(measured(false)), { ...old, ...measured(false), noteOffVelocity: 0 });
    for (const other of [{ version: 3 }, { name: "Lute" }]) assert.deepEqual(opened(other), { ...old, ...other });
  });

  it("adds each correction to its own move, and allows for them in the longest", () => {
    const corrections = [
      { from: 13, to: 1, ms: 60 },
      { from: 0, to: 13, ms: -5 },
      { from: 4, to: 4, ms: -3 },
    ];
    const profile = read(JSON.stringify({ ...JSON.parse(JSON_TEXT), corrections }));
    near(panMs(profile, 0, 13), curveMs(0, 13) - 5);
    near(panMs(profile, 13, 0), curveMs(0, 13));
    assert.equal(panMs(profile, 4, 4), 0);
    near(longestPanMs(profile), curveMs(13, 1) + 60);
  });

  it("writes what it reads, and keeps the old file when the new profile is bad", () => {
    const path = join(scratchFolder(), "new", "talos.json");
    const calibration = { at: "2025-03-14T09:26:53Z", method: "quick set", simulated: true };
    const measured = { ...AZURE_TALOS, calibration, corrections: [{ from: 0, to: 7, ms: 1.5 }] };
    writeProfileFile(path, measured);
    assert.throws(() => writeProfileFile(path, { ...measured, frets: 6 }), /Cannot save .* fret above the highest/);
    assert.deepEqual(
      { ...readProfileFile(path), uncalibrated: true },
      { format: "tutti-string-profile", version: 3, ...measured },
    );
    assert.equal(readProfileFile(path).uncalibrated, undefined);
  });

  it("names what is wrong", () => {
    const changed = (change) => JSON.stringify({ ...JSON.parse(JSON_TEXT), ...change });
    assert.throws(() => read("{"), /profile.json". It is not valid JSON/);
    assert.throws(() => read(changed({ version: 4 })), /newer version of Tutti/);
    assert.throws(() => read(changed({ plucks: "later" })), /"plucks" must be/);
    assert.throws(() => read(changed({ noteOffVelocity: 128 })), /"noteOffVelocity" must be/);
    assert.throws(() => read(changed({ frets: undefined })), /The profile has no "frets"/);
    assert.throws(
      () => read(changed({ frets: "13,5" })),
      /"frets" must be a whole number from 0 to 48, but it is "13,5"/,
    );
    assert.throws(() => read(changed({ strings: [MECHBASS.strings[0], MECHBASS.strings[0]] })), /share a channel/);
    const twice = { from: 1, to: 2, ms: 3 };
    assert.throws(() => read(changed({ corrections: [twice, twice] })), /two corrections/);
    assert.throws(
      () => read(changed({ calibration: { at: "May 5", method: "", simulated: false } })),
      /"at" must be a date/,
    );
    assert.throws(() => readProfileFile(scratchFolder()), /not a file/);
  });
});
