const assert = require("node:assert/strict");
const { readFileSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { takeOnsets, withFewOnsets } = require("../../../../dist/lib/measure/evidence/take-onsets");
const { exportTake } = require("../../../../dist/lib/measure/report/export-take");
const { exportableTakes, onsetsJson } = require("../../../../dist/lib/measure/report/take-exports");
const { quietly, recordingOf } = require("../../../support/detect");
const { scratchFolder } = require("../../../support/scratch");
const { silence } = require("../../../support/signals");

describe("a report's takes", () => {
  it("give labels after their recording has gone, and say so, without telling its path", async () => {
    const [folder, recording] = [scratchFolder(), { ...recordingOf([silence(50)]), simulated: true }];
    assert.deepEqual(await exportableTakes(folder), []);
    const onsets = takeOnsets(recording, [{ name: "pad", onsets: Float64Array.of(12.34567) }]);
    writeFileSync(join(folder, "onsets.json"), onsetsJson([{}, { recording, factors: { pad: "a/b" }, onsets }]));
    const path = join(folder, "out");
    const exported = (take, kind) => exportTake({ folder, take, kind, path }, quietly);
    assert.equal(await exported("0", "markers"), "simulated take, pad a b with markers.wav");
    for (const take of ["1", "length", ""]) await assert.rejects(exported(take, "labels"), /no such take/);

    rmSync(recording.files[0]);
    const [offered] = await exportableTakes(folder);
    assert.deepEqual([Object.keys(offered), offered.hasAudio], [["label", "names", "hasAudio"], false]);
    await assert.rejects(exported("0", "markers"), /moved, changed or deleted/);
    await exported("0", "labels");
    assert.equal(readFileSync(path, "utf8"), "0.012346\t0.012346\tpad 1\n");
  });

  it("carry no more than 20,000 onsets each, and 200,000 in all", () => {
    const of = (count) => ({
      onsets: takeOnsets({ files: [], stamp: "" }, [{ name: "a", onsets: new Float64Array(count) }]),
    });
    assert.equal(of(20_001).onsets, undefined);
    assert.equal(
      withFewOnsets(Array(12).fill(of(20_000))).findIndex(({ onsets }) => !onsets),
      10,
    );
  });
});
