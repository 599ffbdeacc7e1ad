const assert = require("node:assert/strict");
const { matchNotes } = require("../../../../dist/lib/measure/calibration/match");
const { MECHBASS, panMs } = require("../../../../dist/lib/profiles/string-profile");
const { score } = require("../../../support/calibration");
const { recordingOf } = require("../../../support/detect");
const { near } = require("../../../support/midi");
const { clipped, events, noisy, scaled, silence } = require("../../../support/signals");
const { fc, forAll } = require("../../../support/property");

const track = (name, times) => ({ name, onsets: Float64Array.from(times).sort(), offsets: new Float64Array() });
const match = (played, ...tracks) => matchNotes({ score: played, tracks, detections: [] });
const clicksOf = ({ notes }, stretch) =>
  notes.map(({ atMs, from = 5, to }) => atMs + stretch * panMs(MECHBASS, from, to));

describe("a score", () => {
  it("has every move exactly once over its parts, and each part ends on the open string", () => {
    forAll(
      fc.tuple(fc.integer({ min: 1, max: 24 }), fc.integer({ min: 1, max: 9 })),
      ([frets, parts]) => {
        const scores = Array.from({ length: parts }, (_, i) =>
          score({ moves: "all", part: i + 1, parts }, { ...MECHBASS, frets }),
        );
        const moves = scores.flatMap(({ notes }) =>
          notes.filter(({ isMeasured, from, to }) => isMeasured && from !== to),
        );
        assert.equal(moves.length, frets * (frets + 1));
        assert.equal(new Set(moves.map(({ from, to }) => `${from} ${to}`)).size, moves.length);
        for (const { notes } of scores) assert.equal(notes.at(-1).to, 0);
      },
      40,
    );
  });

  it("has the paper's 27 intervals in a straddle", () => {
    const notes = score({ pattern: "straddle" }).notes.filter(({ isMeasured }) => isMeasured);
    assert.deepEqual(
      notes.slice(0, 5).map(({ from, to }) => to - from),
      [0, 1, -1, 2, -2],
    );
    assert.equal(notes.length, 27);
  });

  it("refuses a string or a part that there is not", () => {
    assert.throws(() => score({ string: 5 }), /MechBass has no string 5/);
    assert.throws(() => score({ part: 3, parts: 2 }), /no part 3 of 2/);
  });
});

describe("matching notes with clicks", () => {
  it("times every move, whatever the card's latency and clock, with clicks missed and doubled", () => {
    const played = score();
    const some = fc.uniqueArray(fc.nat(played.notes.length - 1), { maxLength: 5 });
    const cases = fc.tuple(
      fc.integer({ min: -300, max: 900 }),
      fc.integer({ min: -900, max: 900 }),
      fc.integer({ min: 60, max: 135 }),
      some,
      some,
    );
    forAll(
      cases,
      ([offsetMs, ppm, percent, missed, doubled]) => {
        const clicks = clicksOf(played, percent / 100).flatMap((ms, i) =>
          missed.includes(i) ? [] : doubled.includes(i) ? [ms, ms + 60] : [ms],
        );
        const { rows } = match(
          played,
          track(
            "string",
            clicks.map((ms) => offsetMs + ms * (1 + ppm / 1e6)),
          ),
        );
        for (const { from, to, timeMs, latency } of rows) {
          if (missed.includes(played.notes.findIndex(({ atMs }) => atMs === timeMs))) assert.equal(latency, null);
          else near(latency, (percent / 100) * panMs(MECHBASS, from, to));
        }
      },
      60,
    );
  });

  it("takes the first click when every one is doubled", () => {
    const played = score({ pattern: "steady" });
    const clicks = clicksOf(played, 0);
    const { rows, evidence } = match(
      played,
      track("a", clicks),
      track(
        "b",
        clicks.flatMap((ms) => [ms + 12, ms + 72]),
      ),
    );
    for (const { latency } of rows) near(latency, 12);
    assert.equal(evidence.counts.b.doubled, 16);
  });

  it("still finds a straddle whose repeated notes left unevenly", () => {
    const played = score({ pattern: "straddle" });
    const late = (ms, i) => ms + ([0, 0, 22, 44][i % 4] ?? 0);
    const { rows } = match(
      played,
      track("a", clicksOf(played, 1).map(late)),
      track(
        "b",
        clicksOf(played, 0).map((ms, i) => late(ms + 1970, i)),
      ),
    );
    for (const { from, to, latency } of rows.filter(({ measure }) => measure === "drum after string"))
      near(latency, 1970 - panMs(MECHBASS, from, to), 2);
  });

  it("finds a straddle by its moves if its repeated notes were lost", () => {
    const played = score({ pattern: "straddle" });
    const { rows } = match(played, track("a", clicksOf(played, 1.1).slice(4, -4)), track("b", clicksOf(played, 0)));
    for (const { from, to, latency } of rows.filter(({ measure }) => measure === "string latency"))
      near(latency, 1.1 * panMs(MECHBASS, from, to));
  });

  it("says what is wrong with silence, noise, another rhythm and a missing track", () => {
    const played = score();
    const every = (ms, count) =>
      track(
        "mic",
        Array.from({ length: count }, (_, i) => i * ms),
      );
    assert.throws(() => match(played, every(1, 0)), /Nothing was heard on "mic"/);
    assert.throws(() => match(played, every(50, 400)), /400 sounds for 48 notes/);
    assert.throws(() => match(played, every(500, 40)), /Too few of the \d+ repeated notes/);
    const steady = score({ pattern: "steady" });
    assert.throws(() => match(steady, track("a", clicksOf(steady, 0))), /needs two tracks/);
  });

  it("refuses a robot so slow that its moves run into each other", () => {
    const played = score();
    let busyMs = 0;
    const clicks = played.notes.map(
      ({ atMs, from = 0, to }) => (busyMs = Math.max(atMs, busyMs) + 2.2 * panMs(MECHBASS, from, to)),
    );
    assert.throws(() => match(played, track("mic", clicks)), /raise "Allow"/);
  });
});

describe("matching notes with a recording", () => {
  const listenTo = (played, inputs, methods) =>
    matchNotes({
      score: played,
      recording: recordingOf(inputs),
      tracks: methods.map((_, i) => track(`track ${i + 1}`, clicksOf(played, 0))),
      detections: methods.map((method, i) => ({ name: `track ${i + 1}`, channel: i + 1, method })),
    });
  const clicks = (atsMs, hz) =>
    events(atsMs, atsMs.at(-1) + 500, (ms) => 0.5 * Math.sin((2 * Math.PI * hz * ms) / 1000) * Math.exp(-ms / 3));
  const steady = score({ pattern: "steady" });
  const onCard = (lateMs) => clicksOf(steady, 0).map((ms) => (180 + ms + lateMs) * (1 - 800 / 1e6));

  it("cancels a slow card with a bad clock, on a robot whose microphone hears only clicks", () => {
    const { rows, evidence } = listenTo(steady, [clicks(onCard(0), 1500), clicks(onCard(1970), 3000)].map(padded), [
      "peak",
      "peak",
    ]);
    assert.equal(rows.length, 16);
    for (const { latency } of rows) near(latency, 1970, 0.5);
    assert.deepEqual(evidence.warnings, []);
    assert.match(evidence.method, /timed by its strikes/);
  });

  it("keeps a trigger's own onsets", () => {
    const { rows, evidence } = listenTo(
      steady,
      [
        new Float64Array(1),
        clicks(
          clicksOf(steady, 0).map((ms) => ms + 12),
          3000,
        ),
      ].map(padded),
      ["edge", "note"],
    );
    for (const { latency } of rows) near(latency, 12, 0.2);
    assert.deepEqual(
      evidence.detections.map(({ method }) => method),
      ["edge"],
    );
  });

  it("distrusts a clipped take, and refuses one with no notes", () => {
    const [reference, device] = [clicks(onCard(0), 1500), clicks(onCard(40), 3000)].map(padded);
    const { evidence } = listenTo(steady, [reference, clipped(scaled(device, 9))], ["note", "note"]);
    assert.match(evidence.distrust.join(), /^Clipped: input 2/);
    assert.throws(
      () => listenTo(steady, [reference, noisy(scaled(device, 0), 0.01)], ["note", "note"]),
      /Too few notes: 0 of 17|Wrong input/,
    );
  });

  function padded(x) {
    const long = silence(7000);
    long.set(x);
    return noisy(long, 1e-4);
  }
});
