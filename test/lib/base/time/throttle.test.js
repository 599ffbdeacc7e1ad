const assert = require("node:assert/strict");
const { Throttle } = require("../../../../dist/lib/base/time/throttle");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("a throttle", () => {
  it("passes the first value at once, sums up the rest, and then sleeps", () => {
    const [clock, told] = [new VirtualClock(), []];
    const throttle = new Throttle(clock, 100, (value, count) => told.push(value + count));
    for (const value of "abc") throttle.offer(value);
    clock.advance(99);
    assert.deepEqual(told, ["a1"]);
    clock.advance(101);
    assert.deepEqual(told, ["a1", "c2"]);
    assert.equal(clock.timers, 0);
  });
});
