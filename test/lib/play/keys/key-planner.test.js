const assert = require("node:assert/strict");
const { playKeys } = require("../../../../dist/lib/play/rehearsal/keys");
const { keyLatencyMs } = require("../../../../dist/lib/profiles/key-profile");
const { brokenLimit, keyProfile } = require("../../../support/keys");
const { fc, forAll } = require("../../../support/property");

const PACES = [{ atMs: 0, bars: 0, barMs: 2000 }];

/** Each note is `[note, atMs, lengthMs, velocity]`. With a length of null, its note-off is lost. */
function play(profile, notes, options) {
  const events = notes.flatMap(([note, atMs, lengthMs = 100, velocity = 64]) => [
    { atMs, message: { type: "noteon", channel: 1, note, velocity } },
    ...(lengthMs === null
      ? []
      : [{ atMs: atMs + lengthMs, message: { type: "noteoff", channel: 1, note, velocity: 0 } }]),
  ]);
  return playKeys(
    events.sort((a, b) => a.atMs - b.atMs),
    PACES,
    { profile, ...options },
  );
}

const sentOf = (rows) => rows.filter(({ sendMs }) => sendMs !== null);
const whole = (min, max) => fc.integer({ min, max });

const profiles = fc
  .record({
    shortestMs: whole(1, 120),
    moreMs: fc.constantFrom(0, 30, 500, 20_000),
    gapMs: whole(0, 150),
    mostAtOnce: whole(1, 5),
    duty: fc.constantFrom(0.03, 0.1, 0.3, 0.8, 1),
    softMs: whole(0, 250),
    offsetMs: whole(-10, 30),
    softest: whole(1, 60),
    releaseMs: fc.constantFrom(undefined, 50),
  })
  .map(({ moreMs, softMs, offsetMs, ...limits }) =>
    keyProfile({
      ...limits,
      longestMs: limits.shortestMs + moreMs,
      keys: [{ from: 60, to: 64 }, { note: 61, offsetMs }, 72],
      latency: [
        { velocity: 10, ms: softMs },
        { velocity: 100, ms: 20 },
      ],
    }),
  );
const lengths = fc.oneof(whole(0, 300), whole(0, 12_000), fc.constant(null));
const songs = fc.constantFrom(3, 40, 130).chain((stepMs) =>
  fc.array(
    fc.tuple(
      fc.constantFrom(48, 60, 61, 62, 63, 64, 65, 73),
      whole(0, 150).map((step) => step * stepMs),
      lengths,
      whole(1, 127),
    ),
    { maxLength: 150, size: "max" },
  ),
);
const cases = fc.tuple(profiles, songs, fc.constantFrom(undefined, 0, 2000));

describe("the key planner", function () {
  this.timeout(20_000);

  it("keeps the shortest and longest pulse, the gap, the coils at once and the duty, whatever comes in", () => {
    forAll(
      cases,
      ([profile, notes, lookaheadMs]) => {
        assert.equal(brokenLimit(sentOf(play(profile, notes, { lookaheadMs })), profile), undefined);
      },
      500,
    );
  });

  it("accounts for each note, and sends it early by its key's latency at its velocity", () => {
    forAll(cases, ([profile, notes, lookaheadMs]) => {
      const rows = play(profile, notes, { lookaheadMs });
      assert.equal(rows.length, notes.length);
      for (const { on, written, note, velocity, sendMs, outcome } of sentOf(rows)) {
        const key = profile.keys.find((one) => one.note === note);
        assert.ok(Math.abs(sendMs + keyLatencyMs(profile, key, velocity) - on) < 1e-6);
        assert.ok(velocity >= profile.softest && (note - written) % 12 === 0);
        assert.equal(outcome, profile.keys.some((one) => one.note === written) ? "played" : "folded");
      }
      for (const { on, note } of rows.filter(({ outcome }) => outcome === "merged"))
        assert.ok(sentOf(rows).some((other) => other.note === note && Math.abs(other.on - on) <= 1));
    });
  });

  it("never drops a note that would have fitted, even with every other note at its shortest", () => {
    let tried = 0;
    forAll(
      cases,
      ([profile, notes, lookaheadMs]) => {
        const { shortestMs, gapMs, duty, softest } = profile;
        const rows = play(profile, notes, { lookaheadMs });
        // Where a key can repeat faster than its duty allows, what a held note has used cannot be given back.
        const isHeatSpent = shortestMs / (shortestMs + gapMs) > 0.75 * duty;
        for (const { on, written, velocity, reason } of rows
          .filter(({ outcome }) => outcome === "dropped")
          .slice(0, 8)) {
          const others = sentOf(rows).map((row) => ({ ...row, endMs: row.sendMs + shortestMs }));
          const own = profile.keys.filter(({ note }) => note === written);
          for (const key of own.length > 0 ? own : profile.keys.filter(({ note }) => (note - written) % 12 === 0)) {
            const sendMs = on - keyLatencyMs(profile, key, Math.max(softest, velocity));
            const pulse = { note: key.note, sendMs, endMs: sendMs + shortestMs };
            const isLengthy = profile.longestMs > shortestMs && isHeatSpent && (reason === "duty" || own.length === 0);
            if (!isLengthy) assert.ok(brokenLimit([pulse, ...others], profile, 1e-7), `${written} at ${on}: ${reason}`);
            tried++;
          }
        }
      },
      300,
    );
    assert.ok(tried > 1000);
  });

  it("keeps the melody and the bass of a chord, though it is rolled and they come last", () => {
    const rows = play(keyProfile({ mostAtOnce: 2, shortestMs: 50 }), [
      [64, 500],
      [67, 505],
      [60, 510],
      [72, 515],
    ]);
    assert.deepEqual(
      sentOf(rows).map(({ note }) => note),
      [60, 72],
    );
  });

  it("frees a coil from a held inner note, rather than drop a new note", () => {
    const rows = play(keyProfile({ mostAtOnce: 3 }), [
      [60, 0, 2000],
      [64, 0, 2000],
      [72, 0, 2000],
      [67, 1000],
    ]);
    assert.deepEqual(
      rows.map(({ endMs }) => endMs),
      [1990, 990, 1990, 1090],
    );
  });

  it("strikes each of two overlapping notes of one pitch, and shortens the first for it", () => {
    const rows = play(keyProfile({ gapMs: 80 }), [
      [60, 0, 700],
      [60, 500, 700],
    ]);
    assert.deepEqual(
      rows.map(({ sendMs, endMs }) => [sendMs, endMs]),
      [
        [-10, 410],
        [490, 1190],
      ],
    );
  });

  it("drops no repeat for a limit that the profile does not state", () => {
    const rows = play(
      keyProfile({}),
      [0, 2, 5].map((atMs) => [60, atMs]),
    );
    assert.equal(sentOf(rows).length, 3);
  });

  it("holds a doubled note for the longer of the two", () => {
    const [first, second] = play(keyProfile({}), [
      [60, 0, 200],
      [48, 0, 900],
    ]);
    assert.deepEqual([first.endMs, second.outcome], [890, "merged"]);
  });

  it("plays a dead key's note in another octave, and drops it if there is none", () => {
    const rows = play(
      keyProfile({}),
      [
        [60, 0],
        [62, 500],
      ],
      { deadKeys: [60, 62] },
    );
    assert.deepEqual(
      rows.map(({ note, reason }) => note ?? reason),
      [72, "no key"],
    );
  });

  it("plays hand percussion on the likest drum and the reverse, but never in place of that drum's own note", () => {
    const drums = (keys) => keyProfile({ drums: true, keys, shortestMs: 20, gapMs: 30 });
    const notesOf = (keys, notes) => play(drums(keys), notes).map(({ note, reason }) => reason ?? note);
    assert.deepEqual(
      notesOf(
        [42, 48, 54],
        [
          [60, 500],
          [70, 600],
          [72, 700],
        ],
      ),
      [48, 54, "no key"],
    );
    assert.deepEqual(notesOf([64], [[43, 500]]), [64]);
    assert.deepEqual(
      notesOf(
        [48],
        [
          [60, 500],
          [48, 520],
        ],
      ),
      ["repeat", 48],
    );
  });

  it("keeps the kick and the snare over the cymbals", () => {
    const drums = keyProfile({ drums: true, keys: [36, 38, 42, 49], mostAtOnce: 2 });
    assert.deepEqual(
      sentOf(
        play(
          drums,
          [42, 49, 40, 35].map((note) => [note, 0, null]),
        ),
      ).map(({ note }) => note),
      [38, 36],
    );
  });
});
