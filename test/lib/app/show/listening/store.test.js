const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { ListeningFile, MOST_DAYS } = require("../../../../../dist/lib/app/show/listening/store");
const { scratchFolder } = require("../../../../support/scratch");

describe("the listening's file", () => {
  it("keeps each day's mean for the latest days, and a simulated robot apart from the real one", () => {
    const path = join(scratchFolder(), "a.json");
    const file = new ListeningFile(path);
    for (let day = 1; day <= 365; day++)
      for (const ms of [day, day + 2]) file.note(file.historyOf("bass", false), new Date(2025, 0, day, 12), ms);
    file.save();
    const again = new ListeningFile(path);
    const { days } = again.historyOf("bass", false);
    assert.deepEqual([days.length, days.at(-1)], [MOST_DAYS, { day: "2025-12-31", lateMs: 366, count: 2 }]);
    assert.deepEqual(again.historyOf("bass", true).days, []);
  });

  for (const text of ['{"format":"tutti-listening","version":2}', '{"format":"tutti-lis'])
    it(`leaves ${text} alone, and says so`, () => {
      const path = join(scratchFolder(), "a.json");
      writeFileSync(path, text);
      const file = new ListeningFile(path);
      file.stored.corrects = false;
      file.save();
      assert.match(file.fault.what, /history is not being kept/);
      assert.equal(readFileSync(path, "utf8"), text);
    });
});
