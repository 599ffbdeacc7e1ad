const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { extractOnsets } = require("../../../../dist/lib/audio/detectors/extract");
const { openRecording } = require("../../../../dist/lib/audio/recordings/survey");
const { METHODS } = require("../../../../dist/lib/audio/detectors/tracks");
const { assertTimes, detect, quietly, recordingOf } = require("../../../support/detect");
const { humming, noisy, pink, pulses, saved, scaled, silence, wav } = require("../../../support/signals");

const pulseAt = (atMs, ms = 300) => scaled(pulses([[atMs, atMs + 1]], ms), 0.5);
const edges = (channel) => ({ name: `on ${channel}`, channel, method: "edge" });

describe("a channel with no events", () => {
  const after = (first, second) => Float64Array.from([...first, ...second]);
  for (const [name, make, reason = /only noise or hum, peaking at -\d+ dBFS/] of [
    ["white noise", (seed) => noisy(silence(2000), 0.01, seed)],
    ["loud white noise", (seed) => noisy(silence(2000), 0.15, seed)],
    ["pink noise", (seed) => pink(4000, 0.01, seed)],
    ["hum", (seed) => humming(silence(2000), 0.1, 40 + 10 * seed)],
    ["hum and hiss", (seed) => noisy(humming(humming(silence(2000), 0.02), 0.01, 150), 0.001, seed)],
    ["hiss after digital silence", (seed) => after(silence(300), noisy(silence(1500), 0.002, seed))],
    ["silence", (seed) => scaled(silence(500), 1, (seed - 1) / 10), /channel 1 is silent/],
  ]) {
    it(`gives none in ${name}, and says why`, () => {
      for (const seed of [1, 2, 3]) {
        const tracks = METHODS.map((method) => ({ name: method, channel: 1, method }));
        for (const { detection } of extractOnsets({ recording: recordingOf([make(seed)]), tracks }, quietly).tracks) {
          assert.equal(detection.count, 0, detection.method);
          assert.match(detection.note, reason);
        }
      }
    });
  }

  it("gives none in a file of a few samples", () => {
    for (const method of METHODS)
      for (const x of [[0.5], [0, 0.001, -0.001]]) assert.match(detect(x, method).note, /has no events/);
  });
});

describe("extraction", () => {
  it("raises a threshold that lies in the noise, and says so", () => {
    const { threshold, note, onsets } = detect(noisy(pulseAt(100), 0.01), "fsr");
    assert.ok(threshold > 0.08 && threshold < 0.2, String(threshold));
    assert.match(note, /raised from 0.02/);
    assertTimes(onsets, [100], 0.05);
  });

  it("numbers the channels of several files in turn, and warns if their lengths differ", () => {
    const files = [saved(wav([pulseAt(50), pulseAt(60)])), saved(wav([pulseAt(70, 200)], { encoding: "i16" }))];
    const recording = openRecording({ files }, quietly);
    const { tracks } = extractOnsets({ recording, tracks: [3, 1, 2].map(edges) }, quietly);
    const found = tracks.flatMap(({ onsets }) => [...onsets[0]]);
    assertTimes(found, [70, 50, 60], 0.008);
    assert.match(recording.warnings.join(), /differ in length/);
  });

  it("refuses tracks at different rates", () => {
    const files = [saved(wav([[0, 0]]), "a.wav"), saved(wav([[0, 0]], { rate: 48_000 }), "b.wav")];
    assert.throws(() => openRecording({ files }, quietly), /"a.wav" is at 44100 Hz and "b.wav" at 48000 Hz/);
  });

  it("looks afresh at a file that was replaced after it was opened", () => {
    const recording = recordingOf([pulseAt(50)]);
    writeFileSync(recording.files[0], wav([scaled(pulseAt(80, 400), -0.01)]));
    assertTimes(extractOnsets({ recording, tracks: [edges(1)] }, quietly).tracks[0].onsets[0], [80], 0.008);
  });
});
