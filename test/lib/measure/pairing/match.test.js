const assert = require("node:assert/strict");
const { match } = require("../../../../dist/lib/measure/pairing/match");
const { fc, forAll } = require("../../../support/property");
const { normal, times, uniform } = require("../../../support/signals");

const even = (count, intervalMs) => times(count, (i) => 1000 + i * intervalMs);
const range = (from, to) => times(to - from, (i) => from + i);

function spaced(count, gap, seed = 1) {
  const next = uniform(seed);
  let atMs = 1000;
  return times(count, () => (atMs += gap(next())));
}

function jittery(meanMs, sdMs, seed = 1) {
  const next = normal(seed);
  return () => meanMs + sdMs * next();
}

/** `lag(i, atMs)` gives each latency, or NaN for none. `wrong` lists the stimuli that got another's response. */
function play(stimuli, lag, { missing = [], doubled = [], bounceMs = 0.3, strays = [], window } = {}) {
  const truth = stimuli.map((atMs, i) => (missing.includes(i) ? NaN : atMs + lag(i, atMs)));
  const all = [...truth, ...doubled.map((i) => truth[i] + bounceMs), ...strays];
  const responses = Float64Array.from(all.filter(Number.isFinite)).sort();
  const found = match(Float64Array.from(stimuli), responses, window);
  const given = [...found.answers].map((answer) => responses[answer] ?? NaN);
  const wrong = range(0, stimuli.length).filter((i) => !Object.is(given[i], truth[i]));
  return { ...found, truth, given, wrong };
}

function check(stimuli, lag, faults = {}) {
  const found = play(stimuli, lag, faults);
  assert.deepEqual(found.wrong.slice(0, 10), []);
  assert.equal(
    found.doubledMs.length + found.strayMs.length,
    [faults.doubled ?? [], faults.strays ?? []].flat().length,
  );
  return found;
}

const isDoubted = ({ rivalMs, isErratic, isHeldUp, isOverloaded }) =>
  Boolean(rivalMs !== undefined || isErratic || isHeldUp || isOverloaded);

describe("matching responses to stimuli", () => {
  for (const count of [30, 500]) {
    for (const [where, at] of Object.entries({ start: [0], middle: [14, 15, 20], end: [count - 1] })) {
      it(`shifts nothing for misses or doubles at the ${where} of ${count}`, () => {
        check(even(count, 5), jittery(1, 0.05), { missing: at });
        assert.equal(check(even(count, 5), jittery(1, 0.05), { doubled: at }).doubledMs.length, at.length);
      });
    }
  }

  it("has no doubt of a clean take", () => {
    for (const lagMs of [0.3, 4, 12, 2000]) assert.ok(!isDoubted(check(even(400, 5), jittery(lagMs, 0.02))));
  });

  it("does not let a miss and a later double cancel out", () => {
    check(even(100, 5), jittery(1, 0.05), { missing: [20], doubled: [60] });
    check(even(100, 5), jittery(1, 0.05), { missing: [60], doubled: [20], bounceMs: 2.5 });
  });

  it("comes through outages", () => {
    for (const missing of [range(100, 400), range(0, 300), range(300, 600), range(0, 600)])
      check(even(600, 5), jittery(1, 0.05), { missing });
  });

  it("comes through a gap in the stimulus track", () => {
    const all = even(600, 5);
    const strays = all.splice(200, 100).map((atMs) => atMs + 1);
    check(all, jittery(1, 0.05), { strays });
  });

  it("follows a drift over many intervals, with misses", () => {
    for (const lag of [(i) => 1 + i * 0.02, (i) => 45 - i * 0.02])
      check(even(2000, 5), lag, { missing: [300, 301, 1200], doubled: [700] });
  });

  it("pairs a long take, whose early pairs are written down on the way", () => {
    const missing = [499, 500, 1001, ...range(1400, 2700), 4000];
    check(even(5000, 5), jittery(12, 0.2), { missing, doubled: [501, 3000], bounceMs: 1.5 });
  });

  it("follows a sudden lasting change of latency", () => {
    for (const stepMs of [3, 12, 100]) check(even(300, 5), (i) => (i < 150 ? 1 : 1 + stepMs));
  });

  it("keeps the late responses after a stall, which are the ones that matter", () => {
    for (const stallMs of [4, 10, 30, 200]) {
      let freeMs = 0;
      const stalled = (i, atMs) => (freeMs = Math.max(freeMs + 0.96, atMs + 1 + (i === 150 ? stallMs : 0))) - atMs;
      check(even(400, 3), stalled);
    }
  });

  it("counts strays apart from doubles", () => {
    const found = check(even(20, 500), jittery(8, 1), { strays: [200, 3450, 20_000], doubled: [9], bounceMs: 30 });
    assert.deepEqual([found.strayMs, found.doubledMs.length], [[200, 3450, 20_000], 1]);
  });

  it("is not led off by a burst of strays before the take", () => {
    check(even(50, 100), jittery(8, 0.3), { strays: [110, 170, 260, 330, 420, 480, 555] });
  });

  it("pairs negative latencies", () => {
    check(even(50, 500), jittery(-3, 1), { missing: [7] });
    check(even(50, 500), jittery(0, 2), { missing: [0, 49] });
    check(even(50, 500), jittery(-60, 10));
    check(even(50, 500), jittery(-300, 5), { missing: [0], window: { earliestMs: -400, latestMs: 0 } });
  });

  it("pairs a single stimulus", () => {
    assert.deepEqual([...match(Float64Array.of(10), Float64Array.of(14, 30)).answers], [0]);
  });

  it("refuses a response outside the window", () => {
    const { wrong, given } = play(even(20, 250), (i) => (i === 5 ? 30 : 6), {
      window: { earliestMs: 0, latestMs: 20 },
    });
    assert.deepEqual([wrong, given[5]], [[5], NaN]);
  });

  it("doubts tracks that have nothing to do with each other", () => {
    for (const seed of [1, 2, 3]) {
      const [one, other] = [seed, seed + 10].map((own) => Float64Array.from(spaced(200, (u) => 20 + 400 * u, own)));
      assert.ok(isDoubted(match(one, other)));
    }
  });

  describe("at 2 s against an interval of 0.8 s", () => {
    const robot = () => jittery(2000, 4);

    it("pairs even stimuli", () => {
      for (const missing of [[], [10], [5, 6, 30]]) assert.ok(!isDoubted(check(even(40, 800), robot(), { missing })));
    });

    it("warns where a miss at an end lets even stimuli fit two latencies, which a window settles", () => {
      for (const missing of [[0], [39], [0, 1], [0, 39], [37, 38, 39]]) {
        const found = play(even(40, 800), robot(), { missing });
        assert.ok(found.wrong.length === 0 || isDoubted(found), String(missing));
        check(even(40, 800), robot(), { missing, window: { earliestMs: 1700, latestMs: 2300 } });
      }
    });

    it("pairs uneven stimuli, whichever are missed", () => {
      forAll(
        fc.record({ seed: fc.nat(1000), missing: fc.uniqueArray(fc.nat(39), { maxLength: 6 }) }),
        ({ seed, missing }) =>
          check(
            spaced(40, (u) => 700 + 200 * u, seed),
            robot(),
            { missing: [...missing, ...[[0], [39], [0, 1, 2, 3], []][seed % 4]] },
          ),
        60,
      );
    });
  });

  it("pairs irregular music, with rests and grace notes", () => {
    const gaps = [30, 125, 125, 250, 250, 375, 500, 500, 1000, 4000];
    forAll(
      fc.record({
        seed: fc.nat(1000),
        lagMs: fc.constantFrom(5, 406, 1970),
        missing: fc.uniqueArray(fc.nat(119), { maxLength: 12 }),
      }),
      ({ seed, lagMs, missing }) =>
        check(
          spaced(120, (u) => gaps[Math.floor(10 * u)], seed),
          jittery(lagMs, 1, seed),
          { missing },
        ),
      60,
    );
  });

  it("pairs any steady device, whatever it misses or doubles", () => {
    const places = fc.uniqueArray(fc.integer({ min: 0, max: 249 }), { maxLength: 25 });
    forAll(
      fc.record({ seed: fc.nat(1000), share: fc.integer({ min: 10, max: 70 }), missing: places, doubled: places }),
      ({ seed, share, missing, doubled }) =>
        check(even(250, 10), jittery(share / 10, 0.15, seed), {
          missing,
          doubled: doubled.filter((i) => !missing.includes(i)),
          bounceMs: 1.5,
        }),
      60,
    );
  });

  it("takes the misses and bounces of a short run of taps for what they are", () => {
    const places = fc.uniqueArray(fc.integer({ min: 1, max: 22 }), { maxLength: 3 });
    forAll(
      fc.record({ seed: fc.nat(1000), missing: places, doubled: places }),
      ({ seed, missing, doubled }) => {
        const faults = { missing, doubled: doubled.filter((i) => !missing.includes(i)), bounceMs: 30 };
        assert.ok(
          !isDoubted(
            check(
              spaced(24, (u) => 240 + (seed % 2) * 20 * u, seed),
              jittery(6, 0.5, seed),
              faults,
            ),
          ),
        );
      },
      150,
    );
  });

  describe("through an interface", () => {
    /** It passes on what has come at each poll, one message at a time, and loses what its buffer cannot hold. */
    function interfaceOf({ pollMs = 1e-6, messageMs = 0.96, holdsMs = Infinity }) {
      let freeMs = 0;
      return (_, atMs) => {
        const outMs = Math.max(freeMs, Math.ceil((atMs + 1) / pollMs) * pollMs);
        if (outMs - atMs > holdsMs) return NaN;
        freeMs = outMs + messageMs;
        return outMs - atMs;
      };
    }

    for (const pollMs of [1.001, 4.003, 8.01, 16.02]) {
      it(`pairs every message when it polls each ${Math.round(pollMs)} ms`, () => {
        for (const intervalMs of [1, 2, 3, 5, 20]) check(even(600, intervalMs), interfaceOf({ pollMs }));
      });

      it(`keeps the harm of a loss to its neighbours when it polls each ${Math.round(pollMs)} ms`, () => {
        for (const intervalMs of [3, 5, 20]) {
          const { wrong } = play(even(600, intervalMs), interfaceOf({ pollMs }), { missing: [200, 420] });
          const far = wrong.filter((i) => Math.abs(i - 200) > 8 && Math.abs(i - 420) > 8);
          assert.deepEqual(far.slice(0, 5), [], `at ${intervalMs} ms`);
        }
      });
    }

    it("follows a growing backlog", () => {
      assert.ok(!isDoubted(check(even(4002, 1), interfaceOf({ messageMs: 1.04 }))));
    });

    it("says that a full backlog loses messages, and keeps each latency within one message", () => {
      for (const [messageMs, holdsMs] of [
        [1.04, 40],
        [1.3, 20],
        [1.01, 10],
        [1.6, 30],
        [2, 50],
      ]) {
        const { given, truth, isOverloaded } = play(even(4002, 1), interfaceOf({ messageMs, holdsMs }));
        assert.equal(isOverloaded, true);
        assert.equal(given.filter(Number.isNaN).length, truth.filter(Number.isNaN).length);
        assert.equal(
          given.findIndex((atMs, i) => Math.abs(atMs - truth[i]) > 1.01 * messageMs),
          -1,
        );
      }
    });
  });
});
