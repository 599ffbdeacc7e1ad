const assert = require("node:assert/strict");
const { readTiming } = require("../../../../dist/lib/base/time/timing");

describe("a message's timing", () => {
  it("starts now if it is missing, and at its origin if only that is given", () => {
    assert.deepEqual(readTiming(undefined, 7), { origin: 7, due: 7, latency: 0 });
    assert.deepEqual(readTiming({ origin: 3 }, 7), { origin: 3, due: 3, latency: 0 });
  });

  it("refuses what is not a time on the monotonic clock", () => {
    assert.throws(() => readTiming({ origin: 1, due: NaN }, 7), /msg.timing.due must be a number/);
    assert.throws(() => readTiming("soon", 7), /must be { origin, due, latency }/);
    assert.throws(() => readTiming({ origin: 1.7e12 }, 7), /not from Date.now/);
  });
});
