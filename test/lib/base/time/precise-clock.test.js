const assert = require("node:assert/strict");
const { PreciseClock } = require("../../../../dist/lib/base/time/precise-clock");
const { VirtualClock } = require("../../../support/virtual-clock");

/** A system whose timers and naps end only on its ticks. A turn of the event loop takes 0.01 ms. */
function tickingEvery(tickMs) {
  const time = new VirtualClock();
  const onTick = (waitMs) => Math.ceil((time.nowMs() + waitMs) / tickMs) * tickMs;
  const counts = { turns: 0, naps: 0 };
  const clock = new PreciseClock({
    nowMs: () => (time.stall(0.001), time.nowMs()),
    after(waitMs, run) {
      counts.turns += Number(waitMs <= 0);
      return time.setTimer(waitMs <= 0 ? time.nowMs() + 0.01 : onTick(waitMs), run);
    },
    nap(waitMs) {
      counts.naps++;
      time.stall(onTick(waitMs) - time.nowMs());
    },
  });
  const worstMs = () => {
    const errorsMs = Array.from({ length: 40 }, (_, n) => {
      const atMs = time.nowMs() + 0.3 + n * 2.7;
      let firedMs;
      clock.setTimer(atMs, () => (firedMs = time.nowMs()));
      time.advance(150);
      assert.ok(firedMs >= atMs);
      return firedMs - atMs;
    });
    return Math.max(...errorsMs);
  };
  const measure = () => (clock.measureTick(), time.advance(200));
  return { time, clock, counts, worstMs, measure };
}

describe("the precise clock, on a simulated system", () => {
  for (const tickMs of [15.625, 10, 4, 1]) {
    it(`is on time once it has measured a tick of ${tickMs} ms`, () => {
      const { worstMs, measure } = tickingEvery(tickMs);
      assert.ok(worstMs() > tickMs / 2);
      measure();
      assert.ok(worstMs() < 0.02);
    });
  }

  it("sleeps until a tick and 5 ms before a message", () => {
    const { time, clock, counts, measure } = tickingEvery(15.625);
    measure();
    clock.setTimer(time.nowMs() + 1000, () => {});
    time.advance(978);
    assert.equal(counts.turns, 0);
  });

  it("still naps through the last 5 ms where the tick is fine, though the start was busy", () => {
    const { time, clock, counts } = tickingEvery(0.01);
    clock.measureTick();
    for (let n = 0; n < 5; n++) (time.stall(20), time.advance(0));
    time.advance(200);
    clock.setTimer(time.nowMs() + 1000, () => {});
    time.advance(993);
    assert.equal(counts.turns, 0);
    time.advance(10);
    assert.ok(counts.naps > 50 && counts.turns < 100);
  });
});
