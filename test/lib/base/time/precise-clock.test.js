const assert = require("node:assert/strict");
const { APPROACHES, PreciseClock } = require("../../../../dist/lib/base/time/precise-clock");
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

  describe("at real-time priority", () => {
    const realTime = () => {
      const system = tickingEvery(0.01);
      system.clock.approach = APPROACHES.realtime;
      return system;
    };

    it("takes one nap for each message, and is on time", () => {
      const { counts, worstMs } = realTime();
      assert.ok(worstMs() < 0.02);
      assert.ok(counts.naps <= 40);
    });

    it("naps in short pieces only while input is expected", () => {
      const { time, clock, counts } = realTime();
      clock.listenUntil(time.nowMs() + 60);
      for (const waitMs of [50, 100]) clock.setTimer(time.nowMs() + waitMs, () => {});
      time.advance(60);
      assert.ok(counts.naps >= 8);
      counts.naps = 0;
      time.advance(60);
      assert.equal(counts.naps, 1);
    });

    it("does not nap through another timer, nor wake for one that was cancelled", () => {
      const { time, clock, counts } = realTime();
      const [fromMs, lateMs] = [time.nowMs(), []];
      clock.setTimer(fromMs + 0.2, () => {})();
      for (const atMs of [fromMs + 1, fromMs + 0.5]) clock.setTimer(atMs, () => lateMs.push(time.nowMs() - atMs));
      time.advance(10);
      assert.ok(lateMs.length === 2 && Math.max(...lateMs) < 0.02, String(lateMs));
      assert.equal(counts.naps, 2);
    });
  });
});
