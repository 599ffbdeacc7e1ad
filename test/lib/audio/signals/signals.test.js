const assert = require("node:assert/strict");
const { golayPair } = require("../../../../dist/lib/audio/signals/golay");
const { renderStimulus } = require("../../../../dist/lib/audio/signals/render");
const { readSignal } = require("../../../../dist/lib/audio/signals/stimulus");
const { assertTimes } = require("../../../support/detect");
const { near } = require("../../../support/midi");
const { saved, times, wav } = require("../../../support/signals");

const [RATE, LEAD] = [8000, 2000];

function rendered(signal, rate = RATE) {
  const sound = renderStimulus(readSignal({ levelDb: 0, count: 2, ...signal }), rate);
  const x = new Float32Array(sound.frames);
  for (let first = 0; first < x.length; first += 999) sound.fill(first, x.subarray(first, first + 999));
  assert.ok([...x.subarray(0, LEAD), ...x.subarray(-LEAD)].every((value) => value === 0));
  return [...x.subarray(LEAD, -LEAD)];
}

describe("test signals", () => {
  it("makes ideal impulses single samples, at their level", () => {
    const x = rendered({ signal: "impulses", levelDb: -20 });
    const places = x.flatMap((value, i) => (value === 0 ? [] : i));
    assert.deepEqual(places, [0, 4000]);
    near(x[4000], 0.1, 1e-7);
  });

  for (const [bandwidthHz, harmonics] of [
    [100, 50],
    [1001, 500],
    [22_050, 1999],
  ]) {
    it(`makes a ${bandwidthHz} Hz impulse train the sum of ${harmonics} equal cosines`, () => {
      const x = rendered({ signal: "blit", bandwidthHz });
      for (const i of [0, 17, 1990, 1999, 2000, 2001, 2040, 6000, 7999]) {
        const cosines = times(harmonics, (k) => Math.cos((2 * Math.PI * 2 * (k + 1) * (i - 2000)) / RATE));
        near(x[i], cosines.reduce((sum, one) => sum + one) / harmonics, 1e-6);
      }
    });
  }

  it("starts a 1 kHz blip at full volume, and lets it die away", () => {
    const x = rendered({ signal: "blip" });
    const found = [0, 2, 4, 40, 800, 4000].map((i) => x[i]);
    assertTimes(found, [1, 0, -Math.exp(-0.1), 1 / Math.E, 0, 1], 1e-6);
  });

  it("makes Golay codes whose side lobes cancel", () => {
    for (const order of [1, 4, 9]) {
      const codes = golayPair(order);
      const at = (lag) => codes.reduce((sum, x) => x.reduce((all, one, i) => all + one * (x[i + lag] ?? 0), sum), 0);
      assert.deepEqual(times(2 ** order, at), [2 * 2 ** order, ...times(2 ** order - 1, () => 0)]);
    }
  });

  it("follows each Golay code with a silence as long", () => {
    const pair = golayPair(10).flatMap((code) => [...code, ...times(1024, () => 0)]);
    assert.deepEqual(rendered({ signal: "golay", order: 10 }), [...pair, ...pair]);
  });

  it("plays a file's first channel, with silence around it, and only at its own rate", () => {
    const file = saved(wav([Float64Array.of(0.5, -0.5), Float64Array.of(1, 1)]));
    const [sound, out] = [renderStimulus({ file }, 44_100), new Float32Array(5)];
    sound.fill(-1, out);
    sound.close();
    assert.deepEqual([...out], [0, 0.5, -0.5, 0, 0]);
    assert.throws(() => renderStimulus({ file }, 48_000), /never resamples/);
  });

  it("refuses what cannot be made", () => {
    assert.throws(() => rendered({ signal: "blip", frequencyHz: 4000 }), /too high/);
    assert.throws(() => rendered({ signal: "blit", rateHz: 20, bandwidthHz: 100 }), /ten times the rate/);
  });
});
