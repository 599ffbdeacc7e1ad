/** Three tracks of MDB Drums, with the onsets that Southall, Wu, Lerch and Hockman labelled. They are read in place. */
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { HEARING } = require("../system/reference");

const DRUM_TRACKS = ["Reggae", "Rock", "Zeppelin"];
const [TOGETHER_MS, TOLERANCE_MS] = [30, 50];

/** Drums that are struck together are one onset. */
function drumTrack(name) {
  const stem = join(HEARING, "drums", name);
  const lines = readFileSync(`${stem}.txt`, "utf8").trim().split("\n");
  const onsetsMs = [];
  for (const atMs of lines.map((line) => 1000 * parseFloat(line)).sort((a, b) => a - b))
    if (atMs - (onsetsMs.at(-1) ?? -Infinity) > TOGETHER_MS) onsetsMs.push(atMs);
  return { path: `${stem}.wav`, onsetsMs };
}

/** The harmonic mean of precision and recall. Each found onset may stand for one true one. */
function fMeasure(foundMs, trueMs) {
  const free = [...foundMs];
  for (const atMs of trueMs) {
    const index = free.findIndex((found) => Math.abs(found - atMs) <= TOLERANCE_MS);
    if (index >= 0) free.splice(index, 1);
  }
  return (2 * (foundMs.length - free.length)) / (foundMs.length + trueMs.length);
}

module.exports = { DRUM_TRACKS, drumTrack, fMeasure };
