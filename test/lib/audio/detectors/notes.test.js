const assert = require("node:assert/strict");
const { assertTimes, detect } = require("../../../support/detect");
const { DRY, takeOf } = require("../../../support/room");
const { coupled, events, noisy, pink, scaled, silence, times, uniform, RATE } = require("../../../support/signals");

const timesOf = (notes) => notes.map(({ atMs }) => atMs);
const heard = (notes, room) => takeOf([notes], notes.at(-1).atMs + 400, room)[0];
const hit = (note, velocity, atMs) => ({ kind: "drum", note, velocity, atMs });

/** Each rings until the next, and each pitch comes twice. */
const PLUCKS = times(8, (i) => ({ note: 33 + 4 * (i >> 1), atMs: 200 + 310 * i, endMs: 505 + 310 * i }));
/** A crash rings over a kick, a snare, its ghost notes and a hi-hat. */
const BEAT = [
  hit(49, 110, 100),
  ...times(16, (i) => hit([36, 42, 38, 38][i % 4], [110, 90, 120, 45][i % 4], 600 + 150 * i)),
];

describe("the note method", () => {
  it("times a lone sound where it first reaches a tenth of its peak", () => {
    const notes = [{ note: 28, endMs: 400 }, { kind: "bar", note: 72, endMs: 900 }, hit(36, 60), hit(42, 60)].map(
      (note, i) => ({ ...note, atMs: 200 + 700 * i }),
    );
    assertTimes(detect(heard(notes, { ...DRY, noiseDb: -90 }), "note").onsets, timesOf(notes), 0.3);
  });

  it("times a slow swell in the same way", () => {
    const swell = (ms) => Math.sin(2 * Math.PI * ms) * (ms < 30 ? ms / 30 : Math.exp((30 - ms) / 25));
    assertTimes(detect(noisy(scaled(events([100, 500], 900, swell), 0.5), 1e-4), "note").onsets, [103, 503], 0.5);
  });

  for (const sampleRate of [16_000, 44_100, 96_000]) {
    it(`hears each pluck of a string that still rings, in a room, at ${sampleRate} Hz`, () => {
      const found = detect(heard(PLUCKS, { sampleRate }), "note", { rate: sampleRate });
      assertTimes(found.onsets, timesOf(PLUCKS), 3);
      assert.deepEqual([found.offsets, found.note], [found.onsets, undefined]);
    });
  }

  it("hears ghost notes under a cymbal, whatever the gain, the sign and the offset", () => {
    const x = heard(BEAT);
    const { onsets } = detect(x, "note");
    assertTimes(onsets, timesOf(BEAT), 2);
    assertTimes(detect(scaled(x, -0.003, 0.1), "note").onsets, onsets, 0.1);
  });

  it("hears a roll that is as steady in its level as noise, and takes a flam as one", () => {
    const roll = times(30, (i) => hit(38, 100, 60 * i - 30));
    assertTimes(detect(takeOf([roll], 1800)[0], "note").onsets, timesOf(roll).slice(1), 2);
    assertTimes(detect(heard([hit(38, 70, 200), hit(38, 110, 220)]), "note").onsets, [200], 1);
  });

  it("finds no onset in vibrato, in a low buzz, or where a sound is cut off", () => {
    const partials = (phase) => times(12, (k) => (0.2 * Math.sin((k + 1) * phase)) / (k + 1)).reduce((a, b) => a + b);
    const vibrato = (ms) => partials(2 * Math.PI * 0.33 * ms + 2 * Math.sin(2 * Math.PI * 0.006 * ms));
    for (const shape of [vibrato, (ms) => partials(2 * Math.PI * 0.041 * ms)])
      assertTimes(detect(noisy(events([200], 1500, shape, { afterMs: 1003 }), 1e-4), "note").onsets, [200], 1);
  });

  it("finds none in long noise, rumble, or noise that swells and fades", () => {
    const next = uniform(1);
    let drift = 0;
    const rumble = coupled(
      silence(10_000).map(() => (drift += 0.002 * (next() - 0.5))),
      10,
    );
    const crowd = pink(10_000, 0.03, 2).map((value, i) => value * (1.2 + Math.sin((2 * Math.PI * i) / RATE)));
    for (const x of [noisy(silence(10_000), 0.1), rumble, crowd]) assert.deepEqual(detect(x, "note").onsets, []);
  });

  it("keeps a hit to which a take was trimmed, but not a note in the middle of which it begins", () => {
    const from = (ms, notes) => detect(heard(notes).subarray((ms * RATE) / 1000), "note").onsets;
    assertTimes(from(100, [hit(38, 100, 100), hit(38, 100, 700)]), [0, 600], 1);
    assertTimes(from(300, [{ note: 40, atMs: 100, endMs: 700 }, hit(38, 100, 1000)]), [700], 1);
  });
});
