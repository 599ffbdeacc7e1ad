const assert = require("node:assert/strict");
const { median } = require("../../../../dist/lib/base/numbers");
const { Listener } = require("../../../../dist/lib/measure/listening/listener");
const { REASONS } = require("../../../../dist/lib/measure/listening/notes");
const { part, perform, placed, SAMPLE_RATE, uneven } = require("../../../support/listening");
const { near } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");
const { noisy, silence } = require("../../../support/signals");

const BASS = [43, 45, 43, 50, 47, 43, 43, 52];
const KIT = [36, 42, 38, 42];

function listen(inputs, notes, placements, { block = Infinity, ...options } = {}) {
  const listener = new Listener({ sampleRate: SAMPLE_RATE, placements, ...options });
  listener.expect(notes);
  const hearings = [];
  for (let first = 0; first < inputs[0].length; first += block)
    hearings.push(...listener.push(inputs.map((samples) => samples.subarray(first, first + block))));
  hearings.push(...listener.finish());
  assert.equal(hearings.length, notes.length);
  const answers = new Map(hearings.map((hearing) => [hearing.expected, hearing]));
  return { listener, hearings: notes.map((note) => answers.get(note)) };
}

const errorsOf = (hearings) => hearings.flatMap(({ expected, heardMs }) => (heardMs ? heardMs - expected.trueMs : []));

/** A pluck's first swing is about a tenth of its peak, so its true onset itself moves by some ms. */
function assertRight(hearings, share = 0.95) {
  const errors = errorsOf(hearings);
  assert.ok(errors.length >= share * hearings.length, `${errors.length} of ${hearings.length} were heard`);
  for (const error of errors) near(error, 0, 6);
}

describe("the listener", () => {
  it("reads a robot as late as it is, on one microphone with a drum, wherever the take begins", () => {
    const cases = fc.record({
      // Closer than this on one microphone, the drum is drawn to the click of the pick.
      lateMs: fc.integer({ min: -40, max: 60 }).filter((ms) => Math.abs(ms) > 6),
      startMs: fc.integer({ min: 0, max: 2600 }),
      ppm: fc.integer({ min: -500, max: 500 }),
    });
    forAll(
      cases,
      ({ lateMs, startMs, ppm }) => {
        const [bass, drums] = [
          part(1, uneven(20), BASS, { lateMs, scatterMs: 2, moveMs: 80 }),
          part(10, uneven(20), [42]),
        ];
        const sound = perform([[...bass, ...drums]], { startMs, ppm });
        const notes = [...bass, ...drums].map((note) => ({ ...note, moveMs: undefined }));
        const { hearings } = listen(sound, notes, [placed(1), placed(10)]);
        assertRight(hearings, 0.9);
        near(median(errorsOf(hearings.slice(0, 20))), median(errorsOf(hearings.slice(20))), 4);
      },
      6,
    );
  });

  it("is not pulled towards the score by one note that is far from the rest", () => {
    const notes = part(1, uneven(20, 400), BASS);
    [notes[7].lateMs, notes[13].lateMs] = [90, -35];
    assertRight(listen(perform([notes]), notes, [placed(1)]).hearings, 1);
  });

  it("times bars whose lateness goes with their loudness, and knows the silent ones", () => {
    const notes = part(2, uneven(42, 500), [79, 84, 88, 91, 96, 81, 86]).map((note, i) => {
      const velocity = [110, 15, 70, 50, 90, 120][i % 6];
      return { ...note, velocity, lateMs: 220 - 1.5 * velocity, isSilent: velocity < 20 };
    });
    const { hearings } = listen(perform([notes]), notes, [placed(2)]);
    for (const { expected, heardMs, reason } of hearings) {
      if (expected.isSilent) assert.deepEqual([heardMs, reason], [null, REASONS.silent]);
      else near(heardMs, expected.trueMs, 1.5);
    }
  });

  it("finds a drum two seconds behind the string that it doubles, and not the string's bleed", () => {
    const [bass, drums] = [part(1, uneven(17, 130), [43]), part(10, uneven(17, 130), [42], { lateMs: 1970 })];
    const sound = perform([bass, drums], { bleedDb: -8 });
    assertRight(listen(sound, [...bass, ...drums], [placed(1), placed(10, 1)]).hearings, 0.9);
  });

  it("does not take a hi-hat for bleed because the string's microphone hears it too", () => {
    const bass = part(1, uneven(20), BASS, { scatterMs: 4 });
    const drums = part(10, uneven(20), [42]);
    const [string, drum] = perform([bass, drums], { bleedDb: -8 });
    const sound = [string, drum.map((sample) => sample / 2)];
    assertRight(listen(sound, [...bass, ...drums], [placed(1), placed(10, 1)]).hearings, 0.9);
  });

  it("does not take a string's bleed for a drum that is dead", () => {
    const bass = part(1, uneven(20), BASS, { scatterMs: 3 });
    const drums = part(10, uneven(20), [36], { isSilent: true });
    const { hearings } = listen(perform([bass, drums]), [...bass, ...drums], [placed(1), placed(10, 1)]);
    assertRight(hearings.slice(0, 20));
    assert.deepEqual(errorsOf(hearings.slice(20)), []);
  });

  it("times by its strikes a robot that does not sound its pitches", () => {
    const notes = part(1, uneven(20), BASS, { kind: "drum", sounds: 37 });
    const { listener, hearings } = listen(perform([notes]), notes, [placed(1)]);
    assertRight(hearings);
    assert.equal(listener.soundOf(1), "unpitched");
  });

  it("hears an instrument that is a third of a semitone out of tune", () => {
    const notes = part(2, uneven(20), [84, 91, 96]).map((note) => ({ ...note, sounds: note.note + 0.33 }));
    const { listener, hearings } = listen(perform([notes]), notes, [placed(2)]);
    assertRight(hearings);
    assert.equal(listener.soundOf(2), "pitched");
  });

  it("declines a pitch that two instruments play together", () => {
    const [one, other] = [
      part(1, uneven(16), BASS),
      part(2, uneven(16), [55, 57, 62, 50], { lateMs: 15, kind: "pluck" }),
    ];
    const { hearings } = listen(perform([[...one, ...other]]), [...one, ...other], [placed(1), placed(2)]);
    const doubled = hearings.filter(({ expected }) => expected.note === 50 && one[3].atMs === expected.atMs);
    assert.deepEqual(
      doubled.map(({ reason }) => reason),
      [REASONS.doubled, REASONS.doubled],
    );
  });

  it("gives no time for another song, for noise or for nothing", () => {
    const notes = part(1, uneven(30), BASS);
    const other = perform([part(1, uneven(30, 337), BASS.toReversed())]);
    const noise = Float32Array.from(noisy(silence(9000, SAMPLE_RATE), 0.05));
    for (const sound of [other, [noise], [new Float32Array(10)]])
      assert.deepEqual(errorsOf(listen(sound, notes, [placed(1)]).hearings), []);
  });

  it("finds a song that begins half a minute into the take, or before it", () => {
    for (const startMs of [31_000, -4000]) {
      const notes = part(1, uneven(40), BASS);
      const { hearings } = listen(perform([notes], { startMs }), notes, [placed(1)]);
      assertRight(hearings.filter(({ expected }) => expected.trueMs > 300));
      for (const { expected, reason } of hearings) if (expected.trueMs < -50) assert.equal(reason, REASONS.outside);
    }
  });

  describe("on a long stream", () => {
    const [bass, drums] = [part(1, uneven(220), BASS, { scatterMs: 2 }), part(10, uneven(220), KIT, { lateMs: 25 })];
    let sound;
    before(() => (sound = perform([bass, drums], { ppm: 900 })));

    it("follows the card's clock, and answers alike however the sound is cut into blocks", () => {
      const [whole, cut] = [Infinity, 1001].map(
        (block) => listen(sound, [...bass, ...drums], [placed(1), placed(10, 1)], { block }).hearings,
      );
      assertRight(whole);
      assert.deepEqual(cut, whole);
    });

    it("answers within seconds when it is told where the song is, and of each note only just before it", () => {
      const listener = new Listener({
        sampleRate: SAMPLE_RATE,
        placements: [placed(1)],
        lagMs: 700,
        apartMs: 200,
        passageMs: 4000,
      });
      const hearings = [];
      for (let second = 0; second * SAMPLE_RATE < sound[0].length; second++) {
        listener.expect(bass.filter(({ trueMs }) => Math.floor(trueMs / 1000) === second));
        const some = listener.push([sound[0].subarray(second * SAMPLE_RATE, (second + 1) * SAMPLE_RATE)]);
        for (const { expected } of some) assert.ok(expected.trueMs > 1000 * (second - 9));
        hearings.push(...some);
      }
      assertRight([...hearings, ...listener.finish()]);
    });
  });
});
