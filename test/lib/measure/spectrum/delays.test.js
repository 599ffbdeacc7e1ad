const assert = require("node:assert/strict");
const { golayPair } = require("../../../../dist/lib/audio/signals/golay");
const { delaySpectrum } = require("../../../../dist/lib/measure/spectrum/delays");
const { quietly, recordingOf } = require("../../../support/detect");
const { near } = require("../../../support/midi");
const { RATE, humming, noisy, scaled, times } = require("../../../support/signals");

const [ORDER, LEVEL, PAIRS] = [12, 0.1, 6];
const LENGTH = 2 ** ORDER;

/** The pairs whose numbers are in `lost` are left out. */
function played(delay = 0, { lost = [], lead = 3000, tail = 30_000 } = {}) {
  const x = new Float64Array(lead + 4 * PAIRS * LENGTH + tail);
  for (const pair of times(PAIRS, (i) => i).filter((i) => !lost.includes(i))) {
    golayPair(ORDER).forEach((code, half) => {
      const at = lead + delay + (4 * pair + 2 * half) * LENGTH;
      if (at < x.length) x.set(scaled(code, LEVEL).subarray(0, x.length - at), at);
    });
  }
  return x;
}

function measured(response, stimulus = played(), order = ORDER) {
  const recording = recordingOf([noisy(stimulus, 0.0001, 9), response]);
  const { spectrum, warnings } = delaySpectrum({ recording, order, stimulusChannel: 1, responseChannel: 2 }, quietly);
  return { ...spectrum, warnings };
}

/** A first-order all-pass filter, and its group delay in samples. */
const POLE = 0.7;
function allPassed(x) {
  let last = 0;
  return x.map((value, i) => (last = (x[i - 1] ?? 0) + POLE * (last - value)));
}
const allPassDelay = (hz) => (1 - POLE ** 2) / (1 - 2 * POLE * Math.cos((2 * Math.PI * hz) / RATE) + POLE ** 2);

describe("delay against frequency", () => {
  const inSamples = (ms) => (ms * RATE) / 1000;

  it("follows an all-pass filter's group delay", () => {
    const { bands } = measured(allPassed(played(300)));
    assert.ok(bands.length >= 12);
    for (const { frequencyHz, delayMs, gainDb } of bands) {
      near(inSamples(delayMs), 300 + allPassDelay(frequencyHz), 0.2);
      near(gainDb, 0, 0.1);
    }
  });

  it("still does under noise as loud as the signal, and knows how sure it is", () => {
    for (const seed of [1, 2, 3]) {
      const { bands } = measured(noisy(allPassed(played(300)), LEVEL, seed));
      assert.ok(bands.length >= 10);
      for (const { frequencyHz, delayMs, uncertaintyMs } of bands) {
        const error = Math.abs(inSamples(delayMs) - 300 - allPassDelay(frequencyHz));
        assert.ok(error < 0.2 + 5 * inSamples(uncertaintyMs), `${error} samples at ${frequencyHz} Hz`);
        if (frequencyHz >= 4000) assert.ok(error < 0.6, `${error} samples at ${frequencyHz} Hz`);
      }
    }
  });

  it("times an inverted, quiet, offset and humming response", () => {
    const { delaySamples, inverted, bands } = measured(humming(scaled(played(77), -0.1, 0.2), 0.02));
    near(delaySamples, 77, 0.01);
    near(bands.at(-1).gainDb, -20, 0.1);
    assert.equal(inverted, true);
  });

  it("finds a delay between samples", () => {
    const x = played(50);
    near(measured(x.map((value, i) => (value + (x[i - 1] ?? 0)) / 2)).delaySamples, 50.5, 0.01);
  });

  it("finds delays of nothing, below nothing, and longer than a pair", () => {
    for (const delay of [0, -500, LENGTH - 3000, LENGTH, 25_000])
      near(measured(played(delay)).delaySamples, delay, 0.01);
  });

  it("leaves out a last pair that the recording cuts off", () => {
    for (const delay of [5000, 7500, 14_000, 25_000]) {
      const { delaySamples, bands } = measured(allPassed(played(delay, { tail: 0 })), played(0, { tail: 0 }));
      near(delaySamples - delay, measured(allPassed(played())).delaySamples, 0.01);
      near(bands.at(-1).gainDb, 0, 0.1);
    }
  });

  it("does not take a lost pair for a longer delay", () => {
    for (const lost of [[0], [2]]) assert.throws(() => measured(played(300, { lost })), /holds 6 Golay pairs but/);
    const cut = measured(played(300, { lost: [0], tail: 0 }), played(0, { tail: 0 }));
    assert.match(cut.warnings.join(), /first pair may instead have been lost/);
  });

  it("leaves out the bands that a device does not pass, and says so", () => {
    let x = played(100);
    for (let pass = 0; pass < 12; pass++) x = x.map((value, i, all) => (value + (all[i - 1] ?? 0)) / 2);
    const { bands, warnings } = measured(noisy(x, 0.03));
    assert.match(warnings.join(), /Too little signal came through around .*16000 Hz/);
    near(inSamples(bands.find(({ frequencyHz }) => frequencyHz === 2000).delayMs), 106, 1);
  });

  it("says which channel lacks the signal", () => {
    const nothing = scaled(played(), 0);
    for (const response of [nothing, noisy(nothing, 0.1), humming(nothing, 0.1)])
      assert.throws(() => measured(response), /No Golay pair of 4096 samples is on channel 2/);
  });

  it("gives no wrong delay for a wrong code length", () => {
    for (const order of [10, 11, 13, 14]) {
      try {
        near(measured(played(300), played(), order).delaySamples, 300, 0.01);
      } catch (error) {
        assert.match(error.message, /code length/);
      }
    }
  });
});
