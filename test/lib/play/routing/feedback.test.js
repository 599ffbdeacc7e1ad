const assert = require("node:assert/strict");
const { FeedbackBreaker } = require("../../../../dist/lib/play/routing/feedback");
const { fc, forAll } = require("../../../support/property");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("the feedback breaker", () => {
  /** An input whose messages are sent on. With `roundTripMs`, a cable brings them back. */
  function rig({ roundTripMs, isThru = true, isWireFull = false, copies = 1 } = {}) {
    const clock = new VirtualClock();
    const state = {
      clock,
      passed: [],
      loops: 0,
      longestHoldMs: 0,
      play: (bytes) => breaker.hear(bytes, clock.nowMs()),
    };
    const breaker = new FeedbackBreaker(clock, {
      pass(bytes, atMs) {
        state.passed.push(bytes);
        state.longestHoldMs = Math.max(state.longestHoldMs, clock.nowMs() - atMs);
        if (isThru) breaker.sent(atMs, isWireFull);
        const back = () => Array.from({ length: copies }, () => state.play(bytes));
        if (roundTripMs) clock.setTimer(clock.nowMs() + roundTripMs, back);
      },
      loop: () => state.loops++,
    });
    return state;
  }

  function stream(state, count, gapMs, bytesOf = () => [0x90, 60, 100]) {
    for (let n = 0; n < count; n++, state.clock.advance(gapMs)) state.play(bytesOf(n));
    state.clock.advance(1000);
  }

  it("ends a loop of any chord and any quick round trip, once", () => {
    const notes = fc.array(fc.integer({ min: 60, max: 63 }), { minLength: 1, maxLength: 6 });
    forAll(fc.tuple(notes, fc.integer({ min: 1, max: 8 })), ([chord, roundTripMs]) => {
      const state = rig({ roundTripMs });
      stream(state, chord.length, 0.3, (n) => [0x90, chord[n], 100]);
      state.clock.advance(1000);
      assert.deepEqual([state.loops, state.clock.timers], [1, 0]);
    });
  });

  it("ends a loop that has filled a wire, which a short pause would not silence", () => {
    const state = rig({ roundTripMs: 1500, isWireFull: true });
    stream(state, 1500, 1);
    state.clock.advance(10_000);
    assert.deepEqual([state.loops, state.clock.timers], [1, 0]);
  });

  it("ends a loop that doubles before it has filled any queue", () => {
    const state = rig({ roundTripMs: 1, copies: 2 });
    state.play([0xb0, 1, 1]);
    state.clock.advance(20);
    assert.deepEqual([state.loops, state.passed.length, state.clock.timers], [1, 10_000, 0]);
  });

  it("loses and reorders nothing of a source that repeats one note 500 times a second", () => {
    const state = rig();
    const bytesOf = (n) => [n % 2 ? 0x80 : 0x90, 60, 100];
    stream(state, 10_000, 1, bytesOf);
    assert.deepEqual(
      state.passed,
      Array.from({ length: 10_000 }, (_, n) => bytesOf(n)),
    );
    assert.equal(state.loops, 0);
    assert.ok(state.longestHoldMs > 0 && state.longestHoldMs <= 22);
  });

  it("loses nothing of a source that stops just as it is tested", () => {
    for (let count = 255; count < 275; count++) {
      const state = rig();
      stream(state, count, 5, () => [0xb0, 16, 1]);
      assert.deepEqual([state.passed.length, state.loops], [count, 0]);
    }
  });

  it("tells the pieces of a dump apart", () => {
    const state = rig();
    stream(state, 1000, 5, (n) => [0xf0, 0x7e, 0, 2, n >> 7, n & 127, 0xf7]);
    assert.deepEqual([state.passed.length, state.longestHoldMs], [1000, 0]);
  });

  it("holds nothing back of a tremolo, of a burst, or of repeats that are not sent on", () => {
    for (const [gapMs, isThru] of [
      [10, true],
      [0, true],
      [1, false],
    ]) {
      const state = rig({ isThru });
      stream(state, 5000, gapMs);
      assert.deepEqual([state.passed.length, state.longestHoldMs], [5000, 0]);
    }
  });

  it("leaves an echo that is made on purpose", () => {
    const state = rig({ roundTripMs: 50 });
    state.play([0x90, 60, 100]);
    state.clock.advance(60_000);
    assert.deepEqual([state.loops, state.passed.length], [0, 1201]);
  });
});
