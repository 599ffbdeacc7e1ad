const assert = require("node:assert/strict");
const { mkdirSync, readFileSync, rmdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { ShowFile } = require("../../../../dist/lib/app/show/saved");
const { scratchFolder } = require("../../../support/scratch");

describe("the show's file", () => {
  let path;
  const trimIn = () => new ShowFile(path).saved.mix.bass.trimMs;
  function trim(trimMs, file = new ShowFile(path)) {
    file.saved.mix.bass = { muted: false, trimMs };
    file.save();
    return file;
  }

  beforeEach(() => {
    path = join(scratchFolder(), "show.json");
    trim(7);
  });

  it("has a version, and outlasts a write that was killed half way", () => {
    const text = readFileSync(path, "utf8");
    assert.equal(JSON.parse(text).version, 2);
    writeFileSync(`${path}.part`, text.slice(0, 50));
    assert.equal(trimIn(), 7);
    assert.equal(trim(8).fault, undefined);
    assert.equal(trimIn(), 8);
  });

  it("opens as an editor may have saved it", () => {
    const text = `\ufeff${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`;
    for (const encoding of ["utf8", "utf16le"]) {
      writeFileSync(path, text, encoding);
      assert.equal(trimIn(), 7);
    }
  });

  it("keeps a copy of a damaged file before it starts afresh", () => {
    writeFileSync(path, "{ broken");
    assert.match(trim(1).fault.cure, /show\.json\.damaged/);
    assert.equal(readFileSync(`${path}.damaged`, "utf8"), "{ broken");
    assert.equal(trimIn(), 1);
  });

  it("never writes over a newer version", () => {
    writeFileSync(path, '{"version":3}');
    assert.match(trim(1).fault.detail, /newer version/);
    assert.equal(readFileSync(path, "utf8"), '{"version":3}');
  });

  it("says so while it cannot write, and keeps the old file", () => {
    mkdirSync(`${path}.part`);
    const file = trim(9);
    assert.equal(file.fault.what, "Changes are not being saved.");
    assert.equal(trimIn(), 7);
    rmdirSync(`${path}.part`);
    file.save();
    assert.deepEqual([file.fault, trimIn()], [undefined, 9]);
  });
});
