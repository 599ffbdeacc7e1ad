const assert = require("node:assert/strict");
const { STRETCH_FRAMES } = require("../../../../dist/lib/audio/recordings/reader");
const { assertTimes, detect } = require("../../../support/detect");
const { RATE, clipped, coupled, events, humming, noisy, scaled, sinc, times } = require("../../../support/signals");

const tone = (hz, decayMs) => (ms) => Math.sin((2 * Math.PI * hz * ms) / 1000) * Math.exp(-ms / decayMs);
const card = (x) => noisy(scaled(x, 0.4), 0.0002);

/** Each method's usual event, and the least and most by which it may follow the event's instant. */
const KINDS = {
  fsr: { shape: (ms) => Math.min(1, ms / 1, (40 - ms) / 5), afterMs: 40, within: [0, 0.45] },
  audio: { shape: tone(1000, 10), afterMs: 150, within: [0, 0.2] },
  peak: {
    shape: (ms) => Math.cos(2 * Math.PI * ms) * Math.exp(-Math.abs(ms) / 2),
    beforeMs: 20,
    afterMs: 20,
    within: [-0.07, 0.07],
  },
  impulse: { shape: (ms) => sinc(6 * ms), beforeMs: 100, afterMs: 100, within: [-0.01, 0.01] },
};

for (const [method, { shape, within, ...reach }] of Object.entries(KINDS)) {
  describe(`the ${method} method`, () => {
    const AT_MS = times(6, (i) => 150 + i * 250.0137);
    const channel = (atMs = AT_MS, ms = 1700, rate = RATE) => events(atMs, ms, shape, { ...reach, rate });
    function check(x, atMs = AT_MS, rate = RATE) {
      const found = detect(x, method, { rate });
      assertTimes(found.onsets, atMs, within[1], within[0]);
      return found;
    }

    for (const [name, change] of [
      ["clean", (x) => scaled(x, 0.5)],
      ["inverted", (x) => card(scaled(x, -1))],
      ["quiet", (x) => noisy(scaled(x, 0.002), 0.000005)],
      ["offset", (x) => scaled(card(x), 1, 0.3)],
      ["humming", (x) => humming(card(x), 0.02)],
      ["noisy", (x) => noisy(card(x), 0.006)],
      ...[5, 20, 100].map((hz) => [`${hz} Hz AC-coupled`, (x) => card(coupled(x, hz))]),
    ]) {
      it(`times a ${name} channel`, () => {
        const { onsets, offsets } = check(change(channel()));
        assert.ok(onsets.every((on, i) => offsets[i] >= on && offsets[i] < on + 60));
      });
    }

    it("finds the events of a clipped channel, which it warns of", () => {
      const { onsets, warnings } = detect(clipped(scaled(card(channel()), 4)), method);
      assertTimes(onsets, AT_MS, method === "peak" ? 1.1 : 0.1);
      assert.match(warnings.join(), /Channel 1 is clipped/);
    });

    for (const rate of [8000, 96_000, 192_000]) {
      it(`works at ${rate} Hz`, () => check(card(channel(AT_MS.slice(0, 3), 800, rate)), AT_MS.slice(0, 3), rate));
    }

    it("finds a lone event, on either side of a stretch's end", () => {
      for (const shift of [-300, -3.3, -0.5, 0, 1.2, 200]) {
        const atMs = [((STRETCH_FRAMES + shift) * 1000) / RATE];
        check(card(channel(atMs, 1000)), atMs);
      }
    });

    it("finds events near the file's ends", () => check(card(channel([4, 400, 796], 800)), [4, 400, 796]));
  });
}

describe("a force sensor", () => {
  const presses = (atMs, heldMs, ms) => events(atMs, ms, (t) => Math.min(1, t, heldMs - t), { afterMs: heldMs });

  it("takes a bounce within 60 ms of the release for part of the press", () => {
    const x = card(presses([100, 160, 400], 20, 600));
    assertTimes(detect(x, "fsr").onsets, [100, 400], 0.1);
    assertTimes(detect(x, { method: "fsr", rearmMs: 20 }).onsets, [100, 160, 400], 0.1);
  });

  it("ends a long AC-coupled press at its release", () => {
    const { onsets, offsets } = detect(card(coupled(presses([100, 700], 300, 1300), 20)), "fsr");
    assertTimes(onsets, [100, 700], 0.1);
    assertTimes(offsets, [399, 999], 0.2);
  });

  it("finds soft taps among hard ones", () => {
    const atMs = times(8, (i) => 100 + 200 * i);
    const x = events(atMs, 1800, (t, i) => (i % 2 ? 0.08 : 1) * Math.min(1, t, 20 - t), { afterMs: 20 });
    assertTimes(detect(card(coupled(x, 10)), "fsr").onsets, atMs, 0.4);
  });
});

describe("the sounds of instruments", () => {
  const atMs = times(5, (i) => 100 + 600 * i);
  const played = (shape, when = atMs) => card(events(when, 3500, shape, { afterMs: 1500 }));

  it("counts a low note once", () => {
    assertTimes(detect(played(tone(31, 120)), "audio").onsets, atMs, 1.5);
    assertTimes(detect(played(tone(31, 120)), "peak").onsets, atMs, 9);
  });

  it("counts a beating note once", () => {
    const x = played((ms) => tone(220, 150)(ms) + 0.6 * tone(229, 150)(ms));
    assertTimes(detect(x, "audio").onsets, atMs, 0.5);
    assertTimes(detect(x, "peak").onsets, atMs, 2);
  });

  it("says so when notes run into each other, and does not pass them off as one", () => {
    assert.match(detect(played(tone(220, 600)), "audio").note, /run into each other/);
    assert.equal(detect(played(tone(220, 100)), "audio").note, undefined);
  });

  it("ends a sound a millisecond after its last loud sample", () => {
    const { offsets } = detect(card(events([100], 400, tone(1000, Infinity), { afterMs: 100 })), "audio");
    assertTimes(offsets, [201], 0.1);
  });
});

describe("band-limited impulses", () => {
  for (const [bandwidthHz, samples] of [
    [100, 0.03],
    [6000, 0.01],
    [22_050, 0.01],
  ]) {
    it(`are timed within ${samples} samples at ${bandwidthHz} Hz, at any phase`, () => {
      const atMs = times(7, (i) => 300 + i * 500 + (i / 7) * (1000 / RATE));
      const shape = (ms) => sinc((bandwidthHz * ms) / 500) * Math.cos((Math.PI * ms) / 480) ** 2;
      const x = scaled(events(atMs, 3600, shape, { beforeMs: 240, afterMs: 240 }), 0.5);
      assertTimes(detect(noisy(x, 0.00003), "impulse").onsets, atMs, (samples * 1000) / RATE);
    });
  }
});
