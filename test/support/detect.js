const assert = require("node:assert/strict");
const { rmSync } = require("node:fs");
const { extractOnsets } = require("../../dist/lib/audio/detectors/extract");
const { openRecording } = require("../../dist/lib/audio/recordings/survey");
const { saved, wav } = require("./signals");

const quietly = () => {};

const recordingOf = (channels, options) => openRecording({ files: [saved(wav(channels, options))] }, quietly);

/** What one track finds in one channel, by way of a WAV file. `track` is a method, or a track's settings. */
function detect(x, track, options) {
  const recording = recordingOf([x], options);
  const tracks = [{ name: "it", channel: 1, ...(typeof track === "string" ? { method: track } : track) }];
  const [{ detection, onsets, offsets }] = extractOnsets({ recording, tracks }, quietly).tracks;
  rmSync(recording.files[0]);
  const joined = (pages) => pages.flatMap((page) => [...page]);
  return { ...detection, onsets: joined(onsets), offsets: joined(offsets), warnings: recording.warnings };
}

/** There is one time for each true one, off by `least` to `most`. */
function assertTimes(found, truth, most, least = -most) {
  assert.equal(found.length, truth.length, `found ${found.length} of ${truth.length}`);
  truth.forEach((at, i) => {
    const error = found[i] - at;
    assert.ok(error >= least && error <= most, `event ${i} at ${at} is off by ${error}`);
  });
}

module.exports = { quietly, recordingOf, detect, assertTimes };
