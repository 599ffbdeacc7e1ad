const assert = require("node:assert/strict");
const { measuresFor } = require("../../../../dist/lib/measure/pairing/measures");
const { pairsPayload, readEvents } = require("../../../../dist/lib/measure/pairing/messages");
const { pair } = require("../../../../dist/lib/measure/pairing/pair");
const { times } = require("../../../support/signals");

const pulsesAt = (onsets, widthMs) => ({ onsets, offsets: onsets.map((atMs) => atMs + widthMs) });
const BOARDS = { send: pulsesAt([100, 200, 300, 400], 0.25), read: pulsesAt([101, 201.5, 402], 0.5) };

function paired(events, preset, settings = {}, sampleRate = undefined) {
  const measures = measuresFor(preset, [], Object.keys(events));
  const pairs = pair(readEvents(events, []), { measures, baselineMs: 0, dropFirst: false, ...settings }, sampleRate);
  return { ...pairsPayload(pairs), warnings: pairs.warnings };
}

describe("pairing a take", () => {
  it("gives Schultz's four durations, with a gap for a miss", () => {
    const { measures, counts, warnings } = paired(BOARDS, "schultz");
    assert.deepEqual(measures, {
      send: [0.25, 0.25, 0.25, 0.25],
      transit: [0.75, 1.25, null, 1.75],
      read: [0.5, 0.5, null, 0.5],
      total: [1.5, 2, null, 2.5],
    });
    assert.deepEqual(counts, { read: { paired: 3, missed: 1, doubled: 0, stray: 0 } });
    assert.deepEqual(warnings, ['"read" missed 1 of 4.']);
  });

  it("measures between two responses by way of their stimulus", () => {
    const { measures } = paired({ tap: BOARDS.send, audio: pulsesAt([106, 306, 407], 9), midi: BOARDS.read }, "pad");
    assert.deepEqual(measures["MIDI to audio"], [5, null, null, 5]);
  });

  it("takes a baseline from measures that span two tracks, or from those it names", () => {
    const firsts = (baselineMs) => Object.values(paired(BOARDS, "schultz", { baselineMs }).measures).map(([ms]) => ms);
    assert.deepEqual(firsts(0.5), [0.25, 0.25, 0.5, 1]);
    assert.deepEqual(firsts({ read: 0.25, total: 1 }), [0.25, 0.75, 0.25, 0.5]);
  });

  it("refuses a baseline for a measure that there is not", () => {
    assert.throws(() => paired(BOARDS, "schultz", { baselineMs: { Total: 1 } }), /baseline .*"Total".* "total"/);
  });

  it("drops the first event without making a stray of its response", () => {
    const { firstEvent, timeMs, measures, counts } = paired(BOARDS, "onsets", { dropFirst: true });
    assert.deepEqual([firstEvent, timeMs, measures.latency], [2, [200, 300, 400], [1.5, null, 2]]);
    assert.deepEqual(counts.read, { paired: 2, missed: 1, doubled: 0, stray: 0 });
  });

  it("gives Wright's samples beyond twice the buffer", () => {
    const { measures } = paired(BOARDS, "onsets", { bufferSamples: 16 }, 48_000);
    assert.deepEqual(measures["extra (samples)"], [16, 40, null, 64]);
    assert.throws(() => paired(BOARDS, "onsets", { bufferSamples: 16 }), /needs the sample rate/);
  });

  it("leaves a gap for a last pulse that never ends", () => {
    const cut = { ...BOARDS, read: { ...BOARDS.read, offsets: [101.5, 202] } };
    assert.deepEqual(paired(cut, "schultz").measures.total, [1.5, 2, null, null]);
  });

  it("warns of each pairing that times alone cannot settle", () => {
    const warningsOf = (onsets) =>
      paired({ send: { onsets: times(100, (i) => 5 * i) }, read: { onsets } }, "onsets").warnings.join();
    assert.match(warningsOf(times(99, (i) => 5 * i + 12)), /A latency near \d+ ms fits "read" as well/);
    assert.match(warningsOf(times(100, (i) => 5 * i + (i < 50 ? 1 : 41))), /taken to be late, not lost/);
    assert.match(warningsOf(times(88, (i) => 6 * i + 1)), /fell ever further behind/);
  });

  it("says when there is nothing to pair", () => {
    assert.throws(() => paired({ ...BOARDS, send: pulsesAt([], 0) }, "onsets"), /"send", has no events/);
    const lone = { ...BOARDS, send: pulsesAt([100], 1) };
    assert.throws(() => paired(lone, "onsets", { dropFirst: true }), /only one event/);
  });
});
