const assert = require("node:assert/strict");
const { seededUniform } = require("../../../../dist/lib/base/random");
const { pollPeriodOf } = require("../../../../dist/lib/measure/stats/poll-period");
const { near } = require("../../../support/midi");

describe("the period of polling", () => {
  const uniform = seededUniform(7);
  const stimuli = (count, everyMs) => Float64Array.from({ length: count }, (_, i) => 13.7 + i * everyMs);
  const polled = (times, periodMs) =>
    times.map((ms) => Math.ceil((ms + 1.5) / periodMs) * periodMs + 0.03 * periodMs * uniform() - ms);

  it("is found where stimuli drift against the polls, and the latencies are one flat hump", () => {
    for (const [count, everyMs, periodMs] of [
      [500, 1.002, 1],
      [4002, 3.0015, 1],
      [400, 2.537, 0.125],
      [200, 251.3, 10],
      [1000, 2.1, 8],
    ]) {
      const times = stimuli(count, everyMs);
      near(pollPeriodOf(times, polled(times, periodMs), 0.0227), periodMs, periodMs / 100);
    }
  });

  it("is not found in jitter of the same size, in drift, or in the steps of the clock", () => {
    for (const everyMs of [1, 1.002, 2.5, 250]) {
      const times = stimuli(500, everyMs);
      const latencies = [() => 1.5 + uniform(), (ms) => 1 + ms / 5000, () => 0.32 + 0.0227 * Math.round(uniform())];
      for (const latency of latencies) assert.ok(!pollPeriodOf(times, times.map(latency), 0.0227));
    }
    const times = stimuli(500, 2.37);
    assert.equal(pollPeriodOf(times, polled(times, 1), 1), null);
  });

  it("cannot be told from a few events, or before the stimuli have drifted through a period", () => {
    assert.equal(pollPeriodOf(stimuli(500, 3.0005), polled(stimuli(500, 3.0005), 1), 0), undefined);
    assert.equal(pollPeriodOf(stimuli(49, 2.3), polled(stimuli(49, 2.3), 1), 0), undefined);
  });
});
