const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { readProfileFile } = require("../../../dist/lib/instruments/profile-file");
const { MECHBASS } = require("../../../dist/lib/instruments/string-profile");
const { scratchFolder } = require("../../support/scratch");

const JSON_TEXT = /```json\n(.*?)```/s.exec(readFileSync(`${__dirname}/../../../docs/instruments.md`, "utf8"))[1];

function read(content) {
  const path = join(scratchFolder(), "profile.json");
  writeFileSync(path, content);
  return readProfileFile(path);
}

describe("profile files", () => {
  it("reads the manual's example as MechBass, in UTF-8 and UTF-16, with or without a byte-order mark", () => {
    for (const text of [JSON_TEXT, `\ufeff${JSON_TEXT.replaceAll("\n", "\r\n")}`]) {
      for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()]) {
        assert.deepEqual(read(bytes), { format: "tutti-string-profile", version: 1, ...MECHBASS });
      }
    }
  });

  it("names what is wrong", () => {
    const changed = (change) => JSON.stringify({ ...JSON.parse(JSON_TEXT), ...change });
    assert.throws(() => read("{"), /profile.json". It is not valid JSON/);
    assert.throws(() => read(changed({ version: 2 })), /newer version of Tutti/);
    assert.throws(() => read(changed({ frets: undefined })), /The profile has no "frets"/);
    assert.throws(
      () => read(changed({ frets: "13,5" })),
      /"frets" must be a whole number from 0 to 48, but it is "13,5"/,
    );
    assert.throws(() => read(changed({ strings: [MECHBASS.strings[0], MECHBASS.strings[0]] })), /share a channel/);
    assert.throws(() => readProfileFile(scratchFolder()), /not a file/);
  });
});
