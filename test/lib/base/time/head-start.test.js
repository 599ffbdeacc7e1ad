const { HeadStart } = require("../../../../dist/lib/base/time/head-start");
const { near } = require("../../../support/midi");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("the head start", () => {
  function earlyAfter(writesMs) {
    const clock = new VirtualClock();
    const headStart = new HeadStart(clock);
    for (const ms of writesMs) headStart.timed(() => clock.stall(ms));
    const dueMs = clock.nowMs() + 10;
    let firedMs;
    headStart.setTimer(dueMs, () => (firedMs = clock.nowMs()));
    clock.advance(10);
    return dueMs - firedMs;
  }

  it("is as long as a usual write, whatever one slow write takes", () =>
    near(earlyAfter([...Array(40).fill(0.1), 50]), 0.1, 0.006));
  it("is never more than 0.2 ms", () => near(earlyAfter(Array(100).fill(5)), 0.2));
});
