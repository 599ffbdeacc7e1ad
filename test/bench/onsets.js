/** The method `note` against aubio's default on real drum tracks: how right each is, and how fast. */
const { execFileSync } = require("node:child_process");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { extractOnsets } = require("../../dist/lib/audio/detectors/extract");
const { openRecording } = require("../../dist/lib/audio/recordings/survey");
const { mean, median } = require("../../dist/lib/base/numbers");
const { quietly } = require("../support/detect");
const { DRUM_TRACKS, drumTrack, fMeasure } = require("../support/drum-tracks");
const { scratchFolder } = require("../support/scratch");
const { times } = require("../support/signals");

const [REPEATS, ROUNDS] = [17, 3];

function ours(path, method = "note") {
  const recording = openRecording({ files: [path] }, quietly);
  const { tracks } = extractOnsets({ recording, tracks: [{ name: "drums", channel: 1, method }] }, quietly);
  return tracks[0].onsets.flatMap((page) => [...page]);
}

function aubio(path) {
  try {
    const seconds = execFileSync("aubioonset", ["-i", path], { encoding: "utf8" }).trim().split("\n");
    return seconds.map((text) => 1000 * Number(text));
  } catch (error) {
    throw new Error("The peer did not run. On Debian: apt install aubio-tools", { cause: error });
  }
}

/** A track over and over, in a WAV file of its own. Its samples are its last chunk. */
function repeated(path) {
  const bytes = readFileSync(path);
  const start = bytes.indexOf("data") + 8;
  const long = Buffer.concat([bytes.subarray(0, start), ...times(REPEATS, () => bytes.subarray(start))]);
  long.writeUInt32LE(long.length - 8, 4);
  long.writeUInt32LE(long.length - start, start - 4);
  const copy = join(scratchFolder(), "long.wav");
  writeFileSync(copy, long);
  return copy;
}

function msTaken(find, path) {
  const startMs = performance.now();
  find(path);
  return performance.now() - startMs;
}

module.exports = function benchOnsets(verdict) {
  const tracks = DRUM_TRACKS.map(drumTrack);
  console.log(`\nOnsets in ${tracks.length} tracks of MDB Drums, as the mean F-measure at 50 ms.`);
  const score = (find) => mean(tracks.map(({ path, onsetsMs }) => fMeasure(find(path), onsetsMs)));
  const [own, peer] = [score(ours), score(aubio)];
  verdict(own >= peer, `note has ${own.toFixed(3)}; the target is aubio's ${peer.toFixed(3)}`);
  for (const method of ["audio", "peak"])
    console.log(`    ${method} has ${score((path) => ours(path, method)).toFixed(3)}.`);

  const long = repeated(tracks[0].path);
  const { durationMs } = openRecording({ files: [long] }, quietly);
  const rounds = times(ROUNDS, () => [ours, aubio].map((find) => msTaken(find, long)));
  const [ownMs, peerMs] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
  console.log(
    `    On ${(durationMs / 60_000).toFixed(0)} minutes, note runs at ${(durationMs / ownMs).toFixed(0)} times real time,`,
    `which is ${(peerMs / ownMs).toFixed(2)} times as fast as aubio.`,
  );
};
