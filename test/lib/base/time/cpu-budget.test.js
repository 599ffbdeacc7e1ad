const assert = require("node:assert/strict");
const { CpuBudget } = require("../../../../dist/lib/base/time/cpu-budget");

/** A process that works for `busy` of each stretch between reviews. */
function limitedTo(share) {
  const time = { nowMs: 1e6, usedMs: 500, restsMs: [] };
  const budget = new CpuBudget(share, {
    nowMs: () => time.nowMs,
    usedMs: () => time.usedMs,
    nap: (waitMs) => (time.restsMs.push(waitMs), (time.nowMs += waitMs)),
  });
  const work = (busy, forMs) => {
    const from = { ...time };
    while (time.nowMs < from.nowMs + forMs) {
      const stretchMs = budget.review();
      time.nowMs += stretchMs;
      time.usedMs += stretchMs * busy;
    }
    return (time.usedMs - from.usedMs) / (time.nowMs - from.nowMs);
  };
  return { time, budget, work };
}

describe("a real-time process's budget", () => {
  for (const share of [0.5, 0.9]) {
    it(`holds a flood to ${share} of a core, in short rests, however long the calm before it`, () => {
      const { time, work } = limitedTo(share);
      work(0, 3_600_000);
      work(1, 2000);
      time.restsMs.length = 0;
      assert.ok(Math.abs(work(1, 5000) - share) < 0.01);
      assert.ok(Math.max(...time.restsMs) <= 10.001);
    });
  }

  it("never rests for work within its share, or for a short burst", () => {
    const { time, work } = limitedTo(0.9);
    work(0.85, 10_000);
    work(1, 500);
    work(0, 1000);
    assert.deepEqual(time.restsMs, []);
  });

  it("does not fall silent for long after one long job", () => {
    const { time, budget, work } = limitedTo(0.5);
    time.nowMs += 4000;
    time.usedMs += 4000;
    budget.review();
    work(0, 5000);
    assert.deepEqual(time.restsMs, [250]);
  });
});
