const assert = require("node:assert/strict");
const fs = require("node:fs");
const { join } = require("node:path");
const { Readable } = require("node:stream");
const { RecordingStore, scratchPath } = require("../../../../dist/lib/audio/recordings/store");
const { folderOfCopies, makeRoom } = require("../../../../dist/lib/audio/codecs/copies");
const { openRecording } = require("../../../../dist/lib/audio/recordings/survey");
const { scratchFolder } = require("../../../support/scratch");

const encoded = (name) => fs.readFileSync(join(__dirname, "../../../support/audio", name));

describe("the store of recordings", () => {
  it("keeps a file as it came, under the extension of what it holds, and none that cannot be decoded", async () => {
    const folder = scratchFolder();
    const store = new RecordingStore(folder);
    const add = (name, bytes) =>
      store.add(name, Readable.from([bytes]), async (opening) => openRecording(opening, () => {}));
    assert.deepEqual(await add("take.wav", encoded("fixed.flac")), { file: "take.flac", channels: 1 });
    assert.deepEqual(await add("take", encoded("plucks.caf")), { file: "take.caf", channels: 2 });
    await assert.rejects(
      add("bad.flac", encoded("lpc.flac").fill(7, 1500, 1510)),
      /"bad.flac": it is a FLAC .* damaged/,
    );
    assert.deepEqual([store.list(), fs.readdirSync(folder).length], [["take.caf", "take.flac"], 2]);
    assert.deepEqual(fs.readFileSync(store.locate("take.flac")), encoded("fixed.flac"));
  });
});

describe("the folder of decoded copies", () => {
  it("is private", () => assert.equal(fs.statSync(folderOfCopies()).mode & 0o077, 0));

  it("gives up the oldest past a gigabyte, and abandoned drafts, but nothing that may be in use", () => {
    const folder = scratchFolder();
    const files = { "a.pcm": [0, 1100], "b.part": [0, 1], "c.pcm": [100, 1], "d.part": [100, 1] };
    for (const [name, [ageSeconds, megabytes]] of Object.entries(files)) {
      const [path, seconds] = [join(folder, name), Date.now() / 1000 - ageSeconds];
      fs.writeFileSync(path, "");
      fs.truncateSync(path, megabytes * 2 ** 20);
      fs.utimesSync(path, seconds, seconds);
    }
    makeRoom(folder);
    assert.deepEqual(fs.readdirSync(folder), ["a.pcm", "b.part"]);
  });
});

describe("the scratch folder", () => {
  const { statfsSync } = fs;
  afterEach(() => (fs.statfsSync = statfsSync));

  it("gives up its old takes when its disk is nearly full, but not one that may be in use", () => {
    const paths = [120, 0].map((ageSeconds) => {
      const [path, seconds] = [scratchPath(), Date.now() / 1000 - ageSeconds];
      fs.writeFileSync(path, "a take");
      fs.utimesSync(path, seconds, seconds);
      return path;
    });
    const keptWith = (megabytes) => {
      fs.statfsSync = () => ({ bavail: megabytes, bsize: 2 ** 20 });
      scratchPath();
      return paths.map((path) => fs.existsSync(path));
    };
    assert.deepEqual(keptWith(64), [true, true]);
    assert.deepEqual(keptWith(63), [false, true]);
  });
});
