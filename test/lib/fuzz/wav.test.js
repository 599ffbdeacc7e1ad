const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { extractOnsets } = require("../../../dist/lib/audio/detectors/extract");
const { METHODS } = require("../../../dist/lib/audio/detectors/methods");
const { openRecording } = require("../../../dist/lib/audio/recordings/survey");
const { AudioFile } = require("../../../dist/lib/audio/file/audio-file");
const { identify } = require("../../../dist/lib/audio/formats/identify");
const { readLayout } = require("../../../dist/lib/audio/formats/wav");
const { budget, counting, fuzz, resultOrRefusal } = require("../../support/fuzz");
const { noisy, pulses, saved, wav } = require("../../support/signals");

const words = [
  "RIFF",
  "RIFX",
  "RF64",
  "fmt ",
  "data",
  "ds64",
  "LIST",
  "bext",
  "\xfe\xff",
  "ds64\x1c\0\0\0\0\0\0\0\0\0\0\0",
];

function forms(x) {
  const more = { before: [["LIST", "INFOx"]], after: [["iXML", "<a/>"]] };
  return [
    wav([x], { rate: 8000, encoding: "u8" }),
    wav([x, x], { rate: 8000, encoding: "i16", ...more }),
    wav([x], { rate: 8000, encoding: "i24", kind: "RF64", before: [["bext", Buffer.alloc(602)]] }),
    wav([x], { rate: 8000, encoding: "i32", kind: "RIFX", extensible: true }),
    wav([x, x], { rate: 8000, encoding: "f32", extensible: true }),
    wav([x], { rate: 8000, encoding: "f64", kind: "BW64", ...more }),
  ];
}

describe("a mutated WAV file", () => {
  const outcomes = ["read", "refused"];

  fuzz(
    "has its samples inside it, or is refused, after a few small reads",
    { seeds: forms([0, 0.5, -1, 0.25, 0, 0.125]), words, runs: 8000, outcomes },
    (bytes) => {
      const [reads, asked] = [budget(bytes.length + 20, "reads"), budget(40 * bytes.length + 4000, "bytes")];
      const readAt = (at, count) => {
        reads();
        asked(count);
        assert.ok(Number.isInteger(at) && at >= 0);
        return bytes.subarray(at, at + count);
      };
      const layout = resultOrRefusal(() => readLayout(readAt, bytes.length), /^its? .*\.$/);
      if (!layout || layout.decoder) return "refused";
      const { dataStart, frames, channels, sampleBytes, sampleRate } = layout;
      assert.ok(Number.isInteger(frames) && frames > 0 && dataStart + frames * channels * sampleBytes <= bytes.length);
      assert.ok(channels >= 1 && channels <= 64 && sampleRate >= 4000 && sampleRate <= 768_000);
      return "read";
    },
  );

  const spans = [40, 120, 200].map((atMs) => [atMs, atMs + 10]);
  const seeds = forms(
    noisy(
      pulses(spans, 250, { rate: 8000 }).map((x) => x / 2),
      0.001,
    ),
  );
  const tracks = METHODS.map((method) => ({ name: method, channel: 1, method }));
  const path = saved("");

  fuzz("gives finite levels, and onsets in order by every method", { seeds, words, runs: 500, outcomes }, (bytes) => {
    const readAt = (at, count) => bytes.subarray(at, at + count);
    // Decoders have tests of their own.
    if (resultOrRefusal(() => identify(readAt, bytes.length), /./)?.contents.decoder) return "refused";
    writeFileSync(path, bytes);
    return counting(AudioFile, ["read", "extents"], budget(bytes.length + 100, "reads"), () => {
      const recording = resultOrRefusal(
        () => openRecording({ files: [path] }, () => {}),
        /^Cannot read ".*": its? .*\.$/,
      );
      if (!recording) return "refused";
      for (const { low, high, rest, height, noise } of recording.levels)
        assert.ok(Number.isFinite(low + high + rest + height + noise) && low <= high, JSON.stringify(recording.levels));
      for (const { detection, onsets } of extractOnsets({ recording, tracks }, () => {}).tracks) {
        const times = onsets.flatMap((page) => [...page]);
        const isSound = (ms, i) => ms >= (times[i - 1] ?? 0) && ms <= recording.durationMs;
        assert.ok(times.every(isSound), `${detection.name}: ${times} in ${recording.durationMs} ms`);
        assert.doesNotMatch(detection.note ?? "", /NaN|Infinity|undefined/);
      }
      return "read";
    });
  });
});
