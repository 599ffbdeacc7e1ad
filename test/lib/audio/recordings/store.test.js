const assert = require("node:assert/strict");
const fs = require("node:fs");
const { scratchPath } = require("../../../../dist/lib/audio/recordings/store");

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
