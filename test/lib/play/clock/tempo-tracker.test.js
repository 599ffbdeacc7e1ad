const assert = require("node:assert/strict");
const { seededNormal } = require("../../../../dist/lib/base/random");
const { TempoTracker } = require("../../../../dist/lib/play/clock/tempo-tracker");

/** DrumBot's latency and the player's lead. */
const AHEAD_MS = 2120;

/** Gives the error of each forecast, by the time at which it was made, from when the tracker is first sure. */
function forecasts({ bpmAt, arrive, seconds = 30, aheadMs = AHEAD_MS }) {
  const trueMs = [0];
  while (trueMs.at(-1) < seconds * 1000 + 2 * aheadMs) trueMs.push(trueMs.at(-1) + 2500 / bpmAt(trueMs.at(-1)));
  const [tracker, made] = [new TempoTracker(), []];
  for (const [index, atMs] of trueMs.entries()) {
    if (atMs > seconds * 1000) break;
    tracker.hear(5e8 + arrive(atMs));
    const target = index + Math.round((aheadMs * bpmAt(atMs)) / 2500);
    if (made.length > 0 || tracker.isSure(aheadMs))
      made.push({ atMs, errorMs: Math.abs(tracker.timeOf(target) - 5e8 - trueMs[target]) });
  }
  return made;
}

const worst = (made, fromMs = 0) => Math.max(...made.flatMap(({ atMs, errorMs }) => (atMs >= fromMs ? errorMs : [])));
const jittered = (seed) => {
  const normal = seededNormal(seed);
  return (atMs) => atMs + normal();
};

describe("the tempo tracker, two seconds ahead", () => {
  it("is within 2 ms at any steady tempo, with jitter whose standard deviation is 1 ms", () => {
    for (const [seed, bpm] of [40, 60, 97.3, 120, 133, 174, 240].entries()) {
      const made = forecasts({ bpmAt: () => bpm, arrive: jittered(seed + 1) });
      assert.ok(made[0].atMs <= (8 * 60_000) / bpm && worst(made) < 2, `${bpm}: ${worst(made)}`);
    }
  });

  it("takes no run of chance for a change of tempo", () => {
    // The jitter of these clocks looks like a bend of five standard deviations.
    assert.ok(worst(forecasts({ bpmAt: () => 120, arrive: jittered(55553), seconds: 60 })) < 2);
  });

  it("takes no rounding to USB's frames or to audio blocks for a change of tempo", () => {
    for (const blockMs of [1, 2.9]) {
      for (const bpm of [120, 124.9]) {
        const arrive = (atMs) => Math.round(atMs / blockMs) * blockMs;
        assert.ok(worst(forecasts({ bpmAt: () => bpm, arrive }), 8000) < 2, `${blockMs} at ${bpm}`);
      }
    }
  });

  it("passes over clocks that were held up, alone or in a bunch", () => {
    const jitter = jittered(1);
    const arrive = (atMs) => {
      const [withinMs, holdMs] = [atMs % 3000, [15, 60, 200][Math.floor(atMs / 3000) % 3]];
      return atMs > 3000 && withinMs < holdMs ? atMs - withinMs + holdMs : jitter(atMs);
    };
    assert.ok(worst(forecasts({ bpmAt: () => 120, arrive })) < 2);
  });

  it("is within 2 ms again four seconds after a change of tempo, large or small", () => {
    for (const [seed, bpm] of [60, 110, 119.5, 120.2, 122, 140, 200].entries()) {
      const made = forecasts({ bpmAt: (atMs) => (atMs < 15_000 ? 120 : bpm), arrive: jittered(seed + 1) });
      assert.ok(worst(made, 19_000) < 2, `${bpm}: ${worst(made, 19_000)}`);
    }
  });

  it("has no tempo for clocks that all come at once", () => {
    const tracker = new TempoTracker();
    for (let n = 0; n < 500; n++) tracker.hear(1000);
    assert.deepEqual([tracker.periodMs, tracker.isSure(0)], [undefined, false]);
  });
});
