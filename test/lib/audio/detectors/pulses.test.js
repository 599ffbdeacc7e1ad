const assert = require("node:assert/strict");
const { STRETCH_FRAMES } = require("../../../../dist/lib/audio/recordings/reader");
const { assertTimes, detect } = require("../../../support/detect");
const { fc, forAll } = require("../../../support/property");
const { RATE, clipped, coupled, humming, noisy, pulses, scaled, times } = require("../../../support/signals");

/** The intervals creep, so that the edges fall at every phase of the sample clock. */
const train = (count, intervalMs, widthMs, firstMs = 100) =>
  times(count, (i) => firstMs + i * (intervalMs + 0.00137)).map((on) => [on, on + widthMs]);
const lineOf = (spans, options) => pulses(spans, spans.at(-1)[1] + 100, options);
const card = (x) => noisy(scaled(x, 0.4), 0.0003);

for (const method of ["edge", "trigger"]) {
  describe(`the ${method} method`, () => {
    /** `edge` is within `samples` of half height. The foot is up to 3 samples before that, and the slope's length. */
    function check(x, spans, { rate = RATE, samples = 0.33, slopeMs = 0, encoding, ...track } = {}) {
      const found = detect(x, { method, ...track }, { rate, encoding });
      const most = (samples * 1000) / rate;
      const least = method === "edge" ? -most : -most - slopeMs - 3000 / rate;
      for (const [side, list] of [found.onsets, found.offsets].entries()) {
        const truth = spans.map((span) => span[side]);
        assertTimes(list, truth, most, least);
      }
      return found;
    }
    const usual = train(60, 5, 0.64);

    for (const [name, change, options] of [
      ["clean", (x) => scaled(x, 0.5)],
      ["inverted", (x) => card(scaled(x, -1))],
      ["quiet", (x) => noisy(scaled(x, 0.002), 0.00001)],
      ["offset", (x) => scaled(card(x), 1, -0.3)],
      ["humming", (x) => humming(card(x), 0.02)],
      ["loudly humming", (x) => humming(card(x), 0.08, 60)],
      ["noisy", (x) => noisy(card(x), 0.012), { samples: 0.5, slopeMs: 0.06 }],
      ["clipped", (x) => clipped(scaled(card(x), 6)), { samples: 0.8 }],
      ["8-bit", card, { encoding: "u8" }],
      ...[5, 20, 100].map((hz) => [`${hz} Hz AC-coupled`, (x) => card(coupled(x, hz))]),
    ]) {
      it(`times a ${name} line`, () => {
        assert.equal(check(change(lineOf(usual)), usual, options).inverted, name === "inverted");
      });
    }

    for (const rate of [8000, 22_050, 44_100, 48_000, 96_000, 192_000]) {
      it(`works at ${rate} Hz`, () => check(card(coupled(lineOf(usual, { rate }), 10, rate)), usual, { rate }));

      it(`finds both ends of every 0.025 ms pulse at ${rate} Hz`, () => {
        const spans = train(200, 1, 0.025);
        for (const way of [1, -1])
          check(card(coupled(scaled(lineOf(spans, { rate }), way), 10, rate)), spans, { rate, samples: 1 });
      });
    }

    for (const hz of [0, 5, 20, 100]) {
      const spans = train(600, 1, 0.64);
      const dense = card(coupled(lineOf(spans), hz));
      const cut = (fromMs, toMs) => [
        dense.subarray((fromMs * RATE) / 1000, toMs && Math.round((toMs * RATE) / 1000)),
        spans.filter(([on]) => on > fromMs && !(on > toMs)).map((span) => span.map((at) => at - fromMs)),
      ];

      it(`follows a train at 1 ms and 64% duty, coupled at ${hz} Hz`, () => {
        check(dense, spans);
        check(scaled(dense, -1), spans);
      });

      it(`follows it with a lead-in of 5 ms, or with only a lead-out, coupled at ${hz} Hz`, () => {
        for (const way of [1, -1]) {
          const short = train(600, 1, 0.64, 5);
          check(card(scaled(coupled(pulses(short, 605.7), hz), way)), short);
          const [x, kept] = cut(300);
          check(scaled(x, way), kept);
        }
      });

      it(`asks for its direction if it never rests, coupled at ${hz} Hz`, () => {
        const [x, kept] = cut(300, 600.5);
        assert.equal(check(x, kept, { polarity: "up" }).note, undefined);
        assert.match(detect(x, method).note, /never rests.*direction/);
      });
    }

    for (const hz of [5, 20, 100]) {
      it(`ends a long pulse at its edge, though it sags through rest at ${hz} Hz`, () => {
        const spans = train(4, 500, 200);
        for (const way of [1, -1]) check(card(scaled(coupled(lineOf(spans), hz), way)), spans);
      });
    }

    for (const riseMs of [0.2, 1, 3]) {
      it(`times edges that take ${riseMs} ms`, () => {
        const spans = train(20, 30, 10);
        check(card(lineOf(spans, { riseMs })), spans, { samples: 1, slopeMs: riseMs / 2 });
      });
    }

    it("finds a lone pulse", () => {
      for (const widthMs of [0.025, 1, 700])
        check(card(pulses([[400, 400 + widthMs]], 1200)), [[400, 400 + widthMs]], { samples: 0.5 });
    });

    it("is not put off by a pop that towers over the pulses", () => {
      const x = scaled(card(lineOf(train(12, 150, 1))), 0.1);
      x[2000] = -0.5;
      const onsets = detect(x, method).onsets.filter((at) => at > 50);
      assert.equal(onsets.length, 12);
    });

    it("gives the same times wherever the stretches are cut", () => {
      forAll(
        fc.record({ shift: fc.integer({ min: -400, max: 60 }), widthMs: fc.constantFrom(0.05, 0.64) }),
        ({ shift, widthMs }) => {
          const spans = train(1, 5, widthMs, ((STRETCH_FRAMES + shift / 10) * 1000) / RATE);
          check(scaled(lineOf(spans), 0.5), spans);
        },
        25,
      );
    });

    it("finds pulses within a millisecond of the file's ends", () => {
      const spans = [0.7, 150, 298.7].map((on) => [on, on + 0.6]);
      check(card(pulses(spans, 300)), spans);
    });

    it("leaves out a pulse that began before the file, and gives no offset for one that outlasts it", () => {
      const spans = [-1, 100, 200, 298].map((on) => [on, on + 3]);
      const { onsets, offsets } = detect(card(pulses(spans, 300)), method);
      assertTimes(onsets, [100, 200, 298], 0.08);
      assertTimes(offsets, [103, 203], 0.08);
    });

    it("times any train on any card", () => {
      forAll(
        fc.record({
          rate: fc.constantFrom(44_100, 48_000, 96_000),
          gain: fc.constantFrom(0.4, -0.4, 0.01, -0.01),
          offset: fc.constantFrom(0, 0.1, -0.2),
          hz: fc.integer({ min: 0, max: 100 }),
          intervalMs: fc.constantFrom(1, 2, 3, 10, 40),
          duty: fc.integer({ min: 6, max: 80 }),
          firstMs: fc.integer({ min: 30, max: 90 }),
        }),
        ({ rate, gain, offset, hz, intervalMs, duty, firstMs }) => {
          const spans = train(Math.ceil(200 / intervalMs), intervalMs, (intervalMs * duty) / 100, firstMs);
          const x = noisy(coupled(lineOf(spans, { rate }), hz, rate), 0.002);
          check(scaled(x, gain, offset), spans, { rate, slopeMs: 0.03 });
        },
        50,
      );
    });
  });
}
