const assert = require("node:assert/strict");
const { Batcher } = require("../../../dist/lib/ports/batcher");

describe("the batcher", () => {
  it("holds back nothing until a rush, and then loses and reorders nothing", () => {
    const [written, waiting] = [[], []];
    const batcher = new Batcher({ singles: 2, most: 3, later: (run) => waiting.push(run) }, (items) =>
      written.push(items),
    );
    for (let item = 1; item <= 7; item++) batcher.add(item);
    assert.deepEqual(written, [[1], [2], [3, 4, 5]]);
    assert.equal(waiting.length, 1);
    waiting[0]();
    batcher.add(8);
    assert.deepEqual(written.slice(3), [[6, 7], [8]]);
  });
});
