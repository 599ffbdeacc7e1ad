const assert = require("node:assert/strict");
const { detect } = require("../../../support/detect");
const { events, humming, noisy, pulses, scaled, sinc, times } = require("../../../support/signals");

const AT_MS = times(8, (i) => 200 + 311 * i);
const LENGTH_MS = 2800;
const click = (ms) => Math.cos(2 * Math.PI * ms) * Math.exp(-ms / 5);
const ONE = {
  edge: (atMs) => pulses([[atMs, atMs + 1]], LENGTH_MS, { riseMs: 0.1 }),
  fsr: (atMs) => events([atMs], LENGTH_MS, (ms) => Math.sin((Math.PI * ms) / 30), { afterMs: 30 }),
  audio: (atMs) => events([atMs], LENGTH_MS, click),
  impulse: (atMs) => events([atMs], LENGTH_MS, (ms) => sinc(6 * ms), { beforeMs: 5, afterMs: 5 }),
};
Object.assign(ONE, { trigger: ONE.edge, peak: ONE.audio, note: ONE.audio });

/** Every second event is `soft` times the size of the others. */
function take(method, soft, noise = 3e-5) {
  const parts = AT_MS.map((atMs, i) => scaled(ONE[method](atMs), i % 2 ? soft / 2 : 0.5));
  return noisy(
    parts.reduce((all, part) => all.map((value, i) => value + part[i])),
    noise,
  );
}

describe("soft events", () => {
  for (const method of Object.keys(ONE)) {
    it(`are told of when ${method} passes over them, with a threshold that finds them`, () => {
      const x = take(method, 0.007);
      const { count, note } = detect(x, method);
      assert.equal(count, 4);
      assert.match(note, /no onset was found for 4 soft events clear of the noise, the first near 0\.5\d s/);
      const threshold = Number(/lower its threshold to (0\.\d+)/.exec(note)[1]);
      const again = detect(x, { method, threshold, release: Math.min(0.015, threshold / 2) });
      assert.deepEqual([again.count, again.note], [8, undefined]);
    });
  }

  it("are not told of if they lie in the noise, or are as faint as crosstalk", () => {
    for (const x of [take("peak", 0.02, 0.003), humming(take("peak", 0.02), 0.01), take("peak", 0.001, 0)])
      assert.equal(detect(x, "peak").note, undefined);
  });

  it("are not seen in a slow swell, a beating tail, or the ripple or the noise that leads into an event", () => {
    const tone = (ms) => 0.5 * Math.sin(2 * ms);
    for (const shape of [
      (ms) => tone(ms) * (ms < 400 ? (ms / 400) ** 3 : Math.exp((400 - ms) / 20)),
      (ms) => tone(ms) * Math.exp(-ms / 150) * (0.6 + 0.4 * Math.cos(ms / 25)),
      (ms) => 0.5 * sinc((ms - 250) / 5) * (ms < 500),
      (ms) => (ms < 50 ? 0.02 * click(ms) : 0.5 * click(ms - 50)),
    ]) {
      const x = noisy(events([200, 1500], LENGTH_MS, shape, { afterMs: 1200 }), 3e-5);
      assert.doesNotMatch(detect(x, "audio").note ?? "", /soft event/);
    }
  });
});
