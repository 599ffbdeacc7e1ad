const assert = require("node:assert/strict");
const { QueueLimiter, weightOf } = require("../../../dist/lib/midi/queue-limiter");
const { control, off, on } = require("../../support/midi");
const { VirtualClock } = require("../../support/virtual-clock");

describe("the queue limit", () => {
  function rig() {
    const state = { clock: new VirtualClock(), waiting: 0 };
    const limiter = new QueueLimiter(state.clock, () => state.waiting);
    const offer = (message, times = 1) =>
      Array.from({ length: times }).filter(() => limiter.admits() || limiter.spares(message));
    return Object.assign(state, { limiter, admitted: (...args) => offer(...args).length });
  }

  it("shuts at 100,000 waiting, and opens a second after a tenth of them has gone", () => {
    const state = rig();
    state.waiting = 99_999;
    assert.equal(state.admitted(on(1)), 1);
    state.waiting = 100_000;
    assert.equal(state.admitted(on(1)), 0);
    state.clock.advance(5000);
    state.waiting = 90_000;
    state.clock.advance(999);
    assert.equal(state.admitted(on(1)), 0);
    state.clock.advance(1);
    assert.equal(state.admitted(on(1)), 1);
    assert.equal(state.clock.timers, 0);
  });

  it("takes a burst of 100,000 and a steady 20,000 a second, but not 30,000", () => {
    assert.equal(rig().admitted(on(1), 100_001), 100_000);
    for (const [perMs, isKept] of [
      [20, true],
      [30, false],
    ]) {
      const { clock, admitted } = rig();
      let count = 0;
      for (let ms = 0; ms < 11_000; ms++, clock.advance(1)) count += admitted(on(1), perMs);
      assert.equal(count === perMs * 11_000, isKept);
    }
  });

  it("shuts on a slow computer too, where one turn of the event loop takes seconds", () => {
    const { clock, admitted } = rig();
    let refused = 0;
    for (let count = 1; count < 100_000; count *= 2) {
      refused += count - admitted(on(1), count);
      clock.stall(count);
      clock.advance(0);
    }
    assert.ok(refused > 0);
  });

  it("lets each ending through a few times while it is shut", () => {
    const state = Object.assign(rig(), { waiting: 100_000 });
    for (const ending of [off(1), off(2), on(3, 1, 0), control(64, 0), control(123, 0)])
      assert.equal(state.admitted(ending, 10), 4);
    for (const other of [control(64, 127), control(1, 0), { type: "clock" }]) assert.equal(state.admitted(other), 0);
  });

  it("weighs a long SysEx by its length", () => {
    assert.deepEqual(
      [3, 100, 101, 2 ** 20].map((length) => weightOf({ length })),
      [1, 1, 2, 10_486],
    );
  });
});
